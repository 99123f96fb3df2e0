package dev.keyward.e2e.faults;

import dev.keyward.cli.embedded.EmbeddedStore;
import dev.keyward.e2e.faults.Op.Kind;
import dev.keyward.e2e.faults.Op.Outcome;
import dev.keyward.e2e.fixture.KeyNode;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Stream;

/** A leader of Kafka or of the store is replaced, and its clients are not told. */
record FailoverFaults(Stage stage, Runnable meanwhile) {

  /** The old leader misses a revocation, and the library then starts with only its address. */
  void cutOffLeader() {
    Cluster cluster = stage.cluster();
    Brokers brokers = cluster.brokers;
    String topic = cluster.topic(stage.turn() % 3 == 2 ? "nodes" : "revocations");
    Key key = stage.workingKey();
    KeyNode revoker = stage.anyKeyService();
    int old = cluster.kafka.leader(topic);
    brokers.cutOffFromPeers(old);
    try (KafkaOperator others = new KafkaOperator(brokers.bootstrapWithout(old))) {
      Waits.until("another broker leads " + topic, () -> others.leader(topic) != old);
    }
    if (stage.client().revoke(revoker, key).outcome() != Outcome.ENFORCED) {
      // A key service may go on asking the old leader, and then rightly confirms nothing.
      brokers.set(Brokers.Link.ADMINS, old, TcpProxy.State.REFUSING);
      stage.probe().enforce(revoker, key);
    }
    stage.probe().askEverywhere(key);
    var oldLeaderOnly = Map.of("bootstrap.servers", brokers.address(Brokers.Link.LIBRARY, old));
    cluster.library.restart(settings -> settings.kafka(oldLeaderOnly));
    stage.probe().allowToStart(Library.NAME);
    stage.probe().askEverywhere(key);
    brokers.set(Brokers.Link.ADMINS, old, TcpProxy.State.OPEN);
    brokers.rejoinPeers();
    stage.probe().awaitVerdicts(key);
    cluster.library.restart();
  }

  /** One of each change goes to a key service that loses most answers to its writes. */
  void loseStoreAnswers() {
    KeyNode node = stage.anyKeyService();
    StoreLink link = stage.cluster().storeLink(node);
    List<Kind> changes =
        List.of(Kind.REVOKE, Kind.DISABLE, Kind.NARROW, Kind.ROTATE, Kind.ROTATE_WITH_GRACE);
    List<Key> keys = changes.stream().map(change -> stage.workingKey()).toList();
    long before = link.mishandled();
    link.loseAnswers(
        stage.turn() % 2 == 0 ? StoreLink.Loss.CONNECTION : StoreLink.Loss.WRITE_CONCERN);
    List<CompletableFuture<Op>> requests = new ArrayList<>();
    for (Kind change : changes) {
      requests.add(send(change, node, keys.get(requests.size())));
    }
    Waits.until("answers are lost", () -> link.mishandled() >= before + changes.size());
    link.heal();
    requests.forEach(CompletableFuture::join);
    keys.forEach(stage.probe()::askEverywhere);
  }

  /**
   * One key service stays with a deposed primary, while the other revokes a key and enables a
   * disabled one. The first is then shown the revoked key, and asked to disable the other again.
   */
  void deposePrimary() {
    Cluster cluster = stage.cluster();
    Client client = stage.client();
    KeyNode behind = stage.anyKeyService();
    KeyNode current = cluster.keyServices().get(1 - cluster.keyServices().indexOf(behind));
    Key revoked = stage.workingKey();
    Key enabled = stage.workingKey();
    Waits.until(
        "a key is disabled", () -> client.change(Kind.DISABLE, current, enabled).published());
    cluster.store.awaitEmptyOutbox(cluster.deployment.database());
    StoreLink link = cluster.storeLink(behind);
    List<EmbeddedStore> copy = new ArrayList<>();
    List<CompletableFuture<Op>> requests;
    try {
      link.depose(
          () -> {
            copy.add(cluster.store.startCopy());
            return copy.get(0).port();
          });
      stage.probe().enforce(current, revoked);
      Waits.until(
          "a key is enabled", () -> client.change(Kind.ENABLE, current, enabled).published());
      meanwhile.run();
      Checkpoint signIn = new Checkpoint(Kind.SIGN_IN, behind.name());
      requests =
          List.of(
              stage.workload().inBackground(() -> stage.caller().check(signIn, revoked)),
              send(Kind.DISABLE, behind, enabled));
      stage.hold();
    } finally {
      link.heal();
      copy.forEach(EmbeddedStore::close);
    }
    requests.forEach(CompletableFuture::join);
    Stream.of(revoked, enabled).forEach(stage.probe()::askEverywhere);
  }

  private CompletableFuture<Op> send(Kind change, KeyNode node, Key key) {
    return stage.workload().inBackground(() -> stage.client().change(change, node, key));
  }
}
