package dev.keyward.cli.local;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import dev.keyward.cli.local.LocalService.Answer;
import dev.keyward.cli.local.UpCommand.Part;
import java.io.PrintWriter;
import java.net.URLEncoder;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;
import org.springframework.boot.context.properties.source.ConfigurationPropertySources;
import org.springframework.core.env.StandardEnvironment;

/** Runs the system until it is told to stop. */
final class Up {
  private static final String NODE_NAME = "up";
  private static final int KAFKA_PORT = 9092;
  private static final int MONGO_PORT = 27017;

  private final UpCommand options;
  private final Lifetime lifetime;
  private final PrintWriter out;
  private final Ports ports = new Ports();

  Up(UpCommand options, Lifetime lifetime, PrintWriter out) {
    this.options = options;
    this.lifetime = lifetime;
    this.out = out;
  }

  void serve() {
    DataDirectory directory =
        lifetime.start("use " + options.dataDir, () -> DataDirectory.open(options.dataDir));
    Launcher launcher = new Launcher(lifetime, directory, /* readsEnvironment= */ true);
    if (options.only == Part.KAFKA) {
      out.println("Kafka is up at " + launcher.startKafka(kafkaPort()).bootstrapServers());
    } else if (options.only == Part.MONGO) {
      out.println("The store is up at " + launcher.startStore(mongoPort()).uri());
    } else {
      startEverything(launcher, directory);
    }
    out.println("Ctrl-C stops it.");
    out.flush();
    lifetime.awaitStopRequest();
    out.println("Stopping.");
    out.flush();
  }

  private void startEverything(Launcher launcher, DataDirectory directory) {
    LocalService tokens = new LocalService(ports.claim("--token-port", options.tokenPort));
    LocalService keys = new LocalService(ports.claim("--key-port", options.keyPort));
    int kafkaPort = kafkaPort();
    int mongoPort = mongoPort();
    out.println("Starting Keyward...");
    out.flush();

    String givenToken = given("keyward.admin-token");
    String adminToken = givenToken != null ? givenToken : directory.adminToken();
    launcher.set("keyward.admin-token", adminToken);
    if (given("keyward.signing-keys") == null) {
      launcher.set("keyward.signing-keys", directory.signingKeys().toString());
    }
    if (given("keyward.proof-key") == null) {
      launcher.set("keyward.proof-key", directory.proofKey());
    }
    if (given("keyward.issuer") == null) {
      launcher.set("keyward.issuer", tokens.url());
    }

    String store = launcher.startStore(mongoPort).uri();
    String kafka = launcher.startKafka(kafkaPort).bootstrapServers();
    launcher.startKeyService(keys);
    launcher.awaitReady("the list of nodes", () -> forgetEarlierRuns(keys, adminToken));
    launcher.startTokenService(tokens, NODE_NAME);
    lifetime.start("write up.json", () -> directory.announce(keys.exactUrl(), tokens.exactUrl()));

    String tokenFile = directory.adminTokenFile().toString();
    out.printf(
        """
        Keyward is up.

          Token service    %s
          Console and API  %s
          Admin token      %s
          Kafka            %s
          Store            %s
          Log              %s

        """,
        tokens.url(),
        keys.exactUrl(),
        givenToken != null ? "from KEYWARD_ADMIN_TOKEN" : "in " + tokenFile,
        kafka,
        store,
        launcher.logFile());
    printNextSteps(
        keys, tokens, givenToken != null ? null : directory.adminTokenFile().toAbsolutePath());
  }

  /**
   * A killed run never signed off, and revocations would wait for it until it went stale. Holding
   * the directory's lock proves that it is dead.
   */
  private static boolean forgetEarlierRuns(LocalService keys, String adminToken) {
    Answer nodes = keys.callAs(adminToken, "GET", "/api/v1/nodes", "");
    boolean done = nodes.status() == 200;
    for (JsonNode node : nodes.json().path("items")) {
      if (node.path("name").asText().equals(NODE_NAME)) {
        String path =
            "/api/v1/nodes/" + URLEncoder.encode(node.path("id").asText(), UTF_8) + "?force=true";
        done &= keys.callAs(adminToken, "DELETE", path, "").status() < 500;
      }
    }
    return done;
  }

  private void printNextSteps(LocalService keys, LocalService tokens, @Nullable Path tokenFile) {
    String adminToken =
        tokenFile == null
            ? "$KEYWARD_ADMIN_TOKEN"
            : "$(cat '" + tokenFile.toString().replace("'", "'\\''") + "')";
    out.printf(
        """
        In another terminal, create a key, exchange it for a token, and check the token:

          KEY=$(echo "Authorization: Bearer %s" | curl -s %s/api/v1/keys \\
            -H @- -H 'Content-Type: application/json' -d '{"name":"first"}' | grep -o 'kw_[A-Za-z0-9_-]*')
          TOKEN=$(curl -s %s/api/v0/auth -d "secret=$KEY" | cut -d'"' -f4)
          curl -s %s/api/v0/secret -H "x-auth: $TOKEN"

        """,
        adminToken, keys.exactUrl(), tokens.exactUrl(), tokens.exactUrl());
  }

  private int kafkaPort() {
    return ports.claim("--kafka-port", options.kafkaPort, KAFKA_PORT);
  }

  private int mongoPort() {
    return ports.claim("--mongo-port", options.mongoPort, MONGO_PORT);
  }

  /** A setting from the environment, under any spelling that the services accept. */
  private static @Nullable String given(String name) {
    StandardEnvironment environment = new StandardEnvironment();
    ConfigurationPropertySources.attach(environment);
    String value = environment.getProperty(name);
    return value == null || value.isBlank() ? null : value.strip();
  }
}
