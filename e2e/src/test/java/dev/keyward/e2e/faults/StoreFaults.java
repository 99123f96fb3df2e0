package dev.keyward.e2e.faults;

import static org.assertj.core.api.Assertions.assertThat;

import dev.keyward.e2e.faults.Op.Kind;
import dev.keyward.e2e.faults.Op.Outcome;
import dev.keyward.e2e.fixture.KeyNode;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.EnumSet;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;

/** Faults that set the store and the log apart, or two writers against each other. */
record StoreFaults(Stage stage) {
  private static final int RACERS = 12;

  /** Both key services lose Kafka, so that neither can publish before the writer is dead. */
  void dieBeforePublishing() {
    Cluster cluster = stage.cluster();
    Key key = stage.workingKey();
    KeyNode writer = stage.anyKeyService();
    cluster.brokers.set(Brokers.Link.ADMINS, TcpProxy.State.SILENT);
    var revocation = stage.workload().inBackground(() -> stage.client().revoke(writer, key));
    Waits.until(
        "the revocation is stored",
        () -> stage.client().read(writer, key).outcome() == Outcome.REVOKED);
    stage.whileDown(
        List.of(writer),
        () -> {
          writer.process().restart();
          cluster.brokers.set(Brokers.Link.ADMINS, TcpProxy.State.OPEN);
          Cluster.awaitLive(writer);
        });
    assertThat(revocation.join().published()).as("published with no link to Kafka").isFalse();
  }

  void race() {
    Key key = stage.workingKey();
    Client client = stage.client();
    List<CompletableFuture<Op>> racers = new ArrayList<>();
    for (int i = 0; i < RACERS; i++) {
      KeyNode node = stage.cluster().keyServices().get(i % 2);
      Supplier<Op> update = () -> client.change(Kind.UPDATE, node, key);
      Supplier<Op> last =
          i < 2
              ? () -> client.revoke(node, key)
              : stage.any(List.of(update, () -> client.change(Kind.ENABLE, node, key)));
      racers.add(stage.workload().inBackground(update).thenApply(first -> last.get()));
    }
    racers.forEach(CompletableFuture::join);
  }

  /** Every change but revocation, all at once. The key is presented after each of them. */
  void raceRestrictions() {
    Key key = stage.workingKey();
    List<Kind> changes = new ArrayList<>(List.of(Kind.NARROW, Kind.EXPIRE, Kind.ROTATE_WITH_GRACE));
    while (changes.size() < RACERS) {
      changes.add(
          stage.any(List.of(Kind.DISABLE, Kind.ENABLE, Kind.ENABLE, Kind.ROTATE, Kind.UPDATE)));
    }
    List<CompletableFuture<Void>> racers = new ArrayList<>();
    for (Kind change : changes) {
      KeyNode node = stage.cluster().keyServices().get(racers.size() % 2);
      racers.add(
          stage
              .workload()
              .inBackground(() -> stage.client().change(change, node, key))
              .thenRun(() -> stage.probe().askEverywhere(key)));
    }
    racers.forEach(CompletableFuture::join);
  }

  /**
   * The store goes back to a copy that lacks a creation, a revocation and two updates, while Kafka
   * and the key services run on. Those keys are used the moment it is back.
   */
  void restore() {
    Cluster cluster = stage.cluster();
    Client client = stage.client();
    KeyNode node = stage.anyKeyService();
    Key revoked = stage.workingKey();
    Key updated = stage.workingKey();
    try {
      cluster.store.backUp();
      Key created = stage.workingKey();
      stage.probe().enforce(node, revoked);
      for (int i = 0; i < 2; i++) {
        Waits.until(
            "an update is stored", () -> client.change(Kind.UPDATE, node, updated).acknowledged());
      }
      // Key services look at the store once a second, and no real backup is younger than that.
      Waits.pass(Cluster.MAX_STALENESS);
      stage.probe().audit(List.of(updated));
      stage.workload().withoutChanges(this::killStoreOnceKafkaHasEverything);
      cluster.store.restoreBackup();
      cluster.store.launch().awaitOutput(Waits.SERVING);

      Checkpoint signIn = new Checkpoint(Kind.SIGN_IN, node.name());
      var revocation = stage.workload().inBackground(() -> client.revoke(node, updated));
      for (Key key : List.of(revoked, created)) {
        stage.probe().awaitAnswer(signIn, key, EnumSet.of(Outcome.ACCEPTED, Outcome.REFUSED));
      }
      revocation.join();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /** A change that is in neither the backup nor Kafka is beyond any recovery. */
  private void killStoreOnceKafkaHasEverything() {
    stage.cluster().store.awaitEmptyOutbox(stage.cluster().deployment.database());
    stage.cluster().store.process().kill();
  }
}
