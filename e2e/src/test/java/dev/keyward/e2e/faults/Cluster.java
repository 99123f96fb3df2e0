package dev.keyward.e2e.faults;

import static org.assertj.core.api.Assertions.assertThat;

import dev.keyward.e2e.fixture.Deployment;
import dev.keyward.e2e.fixture.Http;
import dev.keyward.e2e.fixture.Infrastructure;
import dev.keyward.e2e.fixture.KeyNode;
import dev.keyward.e2e.fixture.Launch;
import dev.keyward.e2e.fixture.Node;
import dev.keyward.e2e.fixture.TokenNode;
import dev.keyward.verifier.KeywardVerifier;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/** The system under test: brokers, the store, two of each service, and a library verifier. */
final class Cluster implements AutoCloseable {
  static final Duration MAX_STALENESS = Duration.ofSeconds(3);
  static final String LIBRARY = "library";
  static final List<String> TOPICS = List.of("keys", "revocations", "nodes", "usage");

  final Brokers brokers;
  final Store store;
  final KafkaOperator kafka;
  final Deployment deployment;
  final KeywardVerifier library;

  /** Starts the services and the library. Kafka and the store are not up yet. */
  Cluster(Path directory, int brokerCount) {
    brokers = new Brokers(directory, brokerCount);
    store = new Store(directory);
    kafka = new KafkaOperator(brokers.bootstrap());
    deployment =
        Deployment.on(new Infrastructure(brokers.bootstrap(), store.uri()))
            .set("keyward.max-staleness", MAX_STALENESS)
            .set("keyward.token-ttl", "24h");
    deployment.startKeyService(through(brokers.bootstrap(Brokers.Link.ADMINS)));
    deployment.startKeyService(through(brokers.bootstrap(Brokers.Link.ADMINS)));
    deployment.startTokenService(through(brokers.bootstrap()));
    deployment.startTokenService(through(brokers.bootstrap(Brokers.Link.TOKENS)));
    library =
        KeywardVerifier.builder()
            .issuer(deployment.issuer())
            .audience(deployment.audience())
            .topicPrefix(deployment.topicPrefix())
            .nodeName(LIBRARY)
            .maxStaleness(MAX_STALENESS)
            .kafka(Map.of("bootstrap.servers", brokers.bootstrap(Brokers.Link.LIBRARY)))
            .build();
  }

  private static Launch through(String bootstrap) {
    return Launch.process().set("spring.kafka.bootstrap-servers", bootstrap).withoutWaiting();
  }

  List<KeyNode> keyServices() {
    return deployment.keyServices();
  }

  List<TokenNode> tokenServices() {
    return deployment.tokenServices();
  }

  List<Node> services() {
    return Stream.<Node>concat(keyServices().stream(), tokenServices().stream()).toList();
  }

  /** The token service whose link to Kafka can be cut. */
  TokenNode linkedTokenService() {
    return tokenServices().get(1);
  }

  String topic(String name) {
    return deployment.topic(name);
  }

  List<String> exportedHashes() throws IOException {
    String export = keyServices().get(0).admin().get("/api/v1/export").expect(200).body();
    List<String> hashes = new ArrayList<>();
    for (String line : export.lines().toList()) {
      hashes.addAll(Http.JSON.readTree(line).findValuesAsText("hash"));
    }
    return hashes;
  }

  Checker checker() {
    return new Checker(
        keyServices().stream().map(Node::name).toList(),
        tokenServices().stream().map(Node::name).toList(),
        LIBRARY,
        Waits.LIMIT);
  }

  static void awaitLive(Node node) {
    node.process().awaitCondition("answer", node.http()::isLive);
  }

  /** Three brokers can spare one only while every topic has three replicas in sync. */
  void awaitFullReplication() {
    for (String name : TOPICS) {
      String topic = topic(name);
      assertThat(kafka.describe(topic).partitions().get(0).replicas())
          .as("replicas of %s", topic)
          .hasSize(brokers.count());
      assertThat(kafka.setting(topic, "min.insync.replicas"))
          .isEqualTo(Integer.toString(Math.min(2, brokers.count())));
      Waits.until(topic + " is in sync", () -> kafka.inSync(topic));
    }
  }

  @Override
  public void close() throws IOException {
    try (brokers;
        store;
        kafka;
        deployment) {
      library.close();
    }
  }
}
