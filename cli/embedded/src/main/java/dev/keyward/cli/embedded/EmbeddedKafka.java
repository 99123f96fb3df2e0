package dev.keyward.cli.embedded;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.OutputStream;
import java.io.PrintStream;
import java.nio.file.Path;
import java.util.Map;
import java.util.Properties;
import kafka.server.KafkaConfig;
import kafka.server.KafkaRaftServer;
import org.apache.kafka.common.utils.Time;
import org.apache.kafka.metadata.storage.Formatter;

/**
 * The real Kafka broker, as its own controller, sized for one machine. A fatal broker fault, such
 * as a failed disk, halts the whole JVM.
 */
public final class EmbeddedKafka implements AutoCloseable {
  /** Fixed, so that a directory reopens and several brokers can form one cluster. */
  private static final String CLUSTER_ID = "a2V5d2FyZC1lbWJlZGRlZA";

  private final KafkaRaftServer server;
  private final int port;

  private EmbeddedKafka(KafkaRaftServer server, int port) {
    this.server = server;
    this.port = port;
  }

  public static EmbeddedKafka start(Path directory, int port) {
    return start(directory, port, Map.of());
  }

  /**
   * Returns once the broker serves.
   *
   * @param port the clients' port, or 0 for a free one
   * @param overrides broker properties that replace the defaults. The listeners are named {@code
   *     PLAINTEXT} and {@code CONTROLLER}, and {@code node.id} is 1.
   */
  public static EmbeddedKafka start(Path directory, int port, Map<String, String> overrides) {
    int clientPort = port == 0 ? Loopback.freePort() : port;
    String logDirectory = directory.toAbsolutePath().toString();
    Properties properties = defaults(logDirectory, clientPort);
    properties.putAll(overrides);
    KafkaConfig config = KafkaConfig.fromProps(properties, false);
    format(logDirectory, properties);
    KafkaRaftServer server = new KafkaRaftServer(config, Time.SYSTEM);
    EmbeddedKafka kafka = new EmbeddedKafka(server, clientPort);
    try {
      server.startup();
    } catch (RuntimeException e) {
      kafka.close();
      throw e;
    }
    return kafka;
  }

  public int port() {
    return port;
  }

  public String bootstrapServers() {
    return Loopback.HOST + ":" + port;
  }

  @Override
  public void close() {
    server.shutdown();
    server.awaitShutdown();
  }

  private static Properties defaults(String logDirectory, int port) {
    String clients = "PLAINTEXT://" + Loopback.HOST + ":" + port;
    String controller = Loopback.HOST + ":" + Loopback.freePort();
    Properties p = new Properties();
    p.put("process.roles", "broker,controller");
    p.put("node.id", "1");
    p.put("controller.quorum.voters", "1@" + controller);
    p.put("controller.listener.names", "CONTROLLER");
    p.put("listeners", clients + ",CONTROLLER://" + controller);
    p.put("advertised.listeners", clients);
    p.put(
        "listener.security.protocol.map",
        "CONTROLLER:PLAINTEXT,PLAINTEXT:PLAINTEXT,SSL:SSL,"
            + "SASL_PLAINTEXT:SASL_PLAINTEXT,SASL_SSL:SASL_SSL");
    p.put("log.dirs", logDirectory);
    // An auto-created topic would delete keys after a week.
    p.put("auto.create.topics.enable", "false");

    p.put("offsets.topic.num.partitions", "1");
    p.put("offsets.topic.replication.factor", "1");
    p.put("transaction.state.log.num.partitions", "1");
    p.put("transaction.state.log.replication.factor", "1");
    p.put("transaction.state.log.min.isr", "1");
    p.put("share.coordinator.state.topic.replication.factor", "1");
    p.put("share.coordinator.state.topic.min.isr", "1");
    p.put("group.initial.rebalance.delay.ms", "0");

    p.put("num.network.threads", "2");
    p.put("num.io.threads", "2");
    p.put("background.threads", "2");
    p.put("group.coordinator.threads", "1");
    p.put("log.cleaner.dedupe.buffer.size", Integer.toString(8 << 20));
    p.put("log.index.size.max.bytes", Integer.toString(1 << 20));
    p.put("log.segment.bytes", Integer.toString(128 << 20));

    // After a crash, the broker cannot register again until its old session has run out.
    p.put("broker.session.timeout.ms", "3000");
    p.put("broker.heartbeat.interval.ms", "300");
    p.put("server.max.startup.time.ms", "180000");
    return p;
  }

  private static void format(String logDirectory, Properties properties) {
    try {
      new Formatter()
          .setPrintStream(new PrintStream(OutputStream.nullOutputStream(), false, UTF_8))
          .setNodeId(Integer.parseInt(properties.getProperty("node.id")))
          .setClusterId(CLUSTER_ID)
          .setControllerListenerName(properties.getProperty("controller.listener.names"))
          .addDirectory(logDirectory)
          .setMetadataLogDirectory(logDirectory)
          .setIgnoreFormatted(true)
          .run();
    } catch (Exception e) {
      throw new IllegalStateException("cannot prepare " + logDirectory + " for Kafka", e);
    }
  }
}
