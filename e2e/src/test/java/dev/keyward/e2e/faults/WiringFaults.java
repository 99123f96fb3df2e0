package dev.keyward.e2e.faults;

import dev.keyward.e2e.fixture.Deployment;
import dev.keyward.e2e.fixture.Node;
import java.util.List;
import java.util.function.Consumer;

/** A node starts with a setting that the others do not share. */
record WiringFaults(Stage stage) {
  private static final int EARLIER_KEYS = 10;

  void libraryOnTheWrongLog() {
    Library library = stage.cluster().library;
    followAnotherSystem(
        Library.NAME, prefix -> library.restart(settings -> settings.topicPrefix(prefix)));
  }

  /** Not the one at the issuer's address, so that the others still learn the truth from there. */
  void tokenServiceOnTheWrongLog() {
    Node node = stage.cluster().linkedTokenService();
    followAnotherSystem(node.name(), prefix -> restart(node, Cluster.TOPIC_PREFIX, prefix));
  }

  /** The node keeps its new proof key. Every second time, it also still knows the earlier ones. */
  void changeProofKey(Node node) {
    Key key = stage.workingKey();
    String earlier = stage.cluster().host(node).get(Cluster.PROOF_KEY);
    String next = stage.cluster().newProofKey();
    restart(node, Cluster.PROOF_KEY, stage.turn() % 2 == 0 ? next : next + "," + earlier);
    List<Key> all = stage.client().keys.all();
    stage.probe().audit(all.subList(0, Math.min(all.size(), EARLIER_KEYS)));
    stage.probe().audit(List.of(key));
  }

  /** The other system shares Kafka, and has its own issuer, database and signing keys. */
  private void followAnotherSystem(String node, Consumer<String> restartWithPrefix) {
    Deployment ours = stage.cluster().deployment;
    Key key = stage.workingKey();
    try (Deployment other = Deployment.on(ours.infrastructure())) {
      other.set("keyward.max-staleness", Cluster.MAX_STALENESS).start(1, 1);
      restartWithPrefix.accept(other.topicPrefix());
      stage.probe().allowToStart(node);
      stage.probe().enforce(stage.anyKeyService(), key);
      stage.probe().askEverywhere(key);
      restartWithPrefix.accept(ours.topicPrefix());
    }
  }

  private void restart(Node node, String setting, String value) {
    stage.cluster().host(node).set(setting, value);
    new ProcessFaults(stage).kill(node);
  }
}
