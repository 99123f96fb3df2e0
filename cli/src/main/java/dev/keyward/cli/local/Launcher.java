package dev.keyward.cli.local;

import dev.keyward.cli.embedded.EmbeddedKafka;
import dev.keyward.cli.embedded.EmbeddedStore;
import dev.keyward.cli.embedded.Loopback;
import dev.keyward.keyservice.KeyService;
import dev.keyward.tokenservice.TokenService;
import java.nio.file.Path;
import java.time.Duration;
import java.util.HashMap;
import java.util.Map;
import java.util.concurrent.locks.LockSupport;
import java.util.function.BooleanSupplier;
import org.springframework.boot.Banner;
import org.springframework.boot.builder.SpringApplicationBuilder;
import org.springframework.boot.context.properties.bind.BindException;
import org.springframework.context.ConfigurableApplicationContext;
import org.springframework.core.env.MapPropertySource;
import org.springframework.core.env.MutablePropertySources;
import org.springframework.core.env.StandardEnvironment;

/** Starts the parts of a system in this process, on loopback, over one data directory. */
final class Launcher {
  private static final Duration READY_LIMIT = Duration.ofMinutes(3);
  private static final Duration POLL = Duration.ofMillis(25);

  private final Lifetime lifetime;
  private final DataDirectory directory;
  private final boolean readsEnvironment;
  private final Path logFile;
  private final Map<String, Object> settings = new HashMap<>();

  Launcher(Lifetime lifetime, DataDirectory directory, boolean readsEnvironment) {
    this.lifetime = lifetime;
    this.directory = directory;
    this.readsEnvironment = readsEnvironment;
    this.logFile = LogFile.startIn(directory.folder("logs"));
    set("server.address", Loopback.HOST);
    set("keyward.shutdown-delay", "0s");
    // Another project's application.properties may lie in the working directory.
    set("spring.config.location", "optional:classpath:/");
  }

  Path logFile() {
    return logFile;
  }

  /** Gives a setting to every service started from now on. It outranks the environment. */
  void set(String name, String value) {
    settings.put(name, value);
  }

  EmbeddedKafka startKafka(int port) {
    // With one copy, only a sync stops a power cut from undoing a published revocation.
    Map<String, String> synced = Map.of("log.flush.interval.messages", "1");
    EmbeddedKafka kafka =
        lifetime.start(
            "start Kafka", () -> EmbeddedKafka.start(directory.folder("kafka"), port, synced));
    set("spring.kafka.bootstrap-servers", kafka.bootstrapServers());
    return kafka;
  }

  EmbeddedStore startStore(int port) {
    EmbeddedStore store =
        lifetime.start(
            "open the store", () -> EmbeddedStore.start(directory.folder("store"), port));
    set("spring.mongodb.uri", store.uri() + "/keyward");
    return store;
  }

  void startKeyService(LocalService service) {
    start("the key service", KeyService.builder(), service, "key-service");
  }

  void startTokenService(LocalService service, String nodeName) {
    start("the token service", TokenService.builder(), service, nodeName);
  }

  void awaitReady(String what, BooleanSupplier ready) {
    long began = System.nanoTime();
    while (!ready.getAsBoolean()) {
      lifetime.throwIfStopping();
      if (System.nanoTime() - began > READY_LIMIT.toNanos()) {
        throw new LocalFailure(what + " did not become ready; see " + logFile);
      }
      LockSupport.parkNanos(POLL.toNanos());
    }
  }

  private void start(
      String what, SpringApplicationBuilder application, LocalService service, String nodeName) {
    Map<String, Object> own = new HashMap<>(settings);
    own.put("server.port", service.port());
    own.put("keyward.node-name", nodeName);
    application
        .bannerMode(Banner.Mode.OFF)
        .registerShutdownHook(false)
        .environment(environmentWith(own));
    lifetime.start("start " + what, () -> run(application));
    awaitReady(what, service::isReady);
  }

  private StandardEnvironment environmentWith(Map<String, Object> own) {
    StandardEnvironment environment = new StandardEnvironment();
    MutablePropertySources sources = environment.getPropertySources();
    sources.addFirst(new MapPropertySource("local", own));
    if (!readsEnvironment) {
      sources.remove(StandardEnvironment.SYSTEM_ENVIRONMENT_PROPERTY_SOURCE_NAME);
    }
    return environment;
  }

  private static ConfigurableApplicationContext run(SpringApplicationBuilder application) {
    try {
      return application.run();
    } catch (RuntimeException e) {
      for (Throwable cause = e; cause != null; cause = cause.getCause()) {
        if (cause instanceof BindException bad) {
          throw new LocalFailure("read " + bad.getName(), e);
        }
      }
      throw e;
    }
  }
}
