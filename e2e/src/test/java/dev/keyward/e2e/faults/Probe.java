package dev.keyward.e2e.faults;

import dev.keyward.e2e.faults.Op.Kind;
import dev.keyward.e2e.faults.Op.Outcome;
import dev.keyward.e2e.fixture.KeyNode;
import java.util.EnumSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;

/** Asks until the system gives an answer. The checker, not this, says whether it was right. */
final class Probe {
  private final Cluster cluster;
  private final Client client;
  private final History history;
  private final List<Checkpoint> checkpoints;

  Probe(Cluster cluster, Client client, History history) {
    this.cluster = cluster;
    this.client = client;
    this.history = history;
    this.checkpoints = cluster.checker().checkpoints();
  }

  /** A new key that every checkpoint has accepted, and that the workload will not change. */
  Key workingKey(KeyNode node) {
    Key key =
        Waits.until(node.name() + " creates a key", () -> client.create(node), Optional::isPresent)
            .orElseThrow();
    checkpoints.forEach(at -> awaitAnswer(at, key, EnumSet.of(Outcome.ACCEPTED)));
    return key;
  }

  void enforce(KeyNode node, Key key) {
    Waits.until(
        node.name() + " enforces a revocation",
        () -> client.revoke(node, key).outcome() == Outcome.ENFORCED);
  }

  /** Waits until every node works, and shows every change that was tried since the last time. */
  void recover(String name) {
    long start = history.now();
    try {
      List<Key> changed = client.takeChanged();
      for (KeyNode node : cluster.keyServices()) {
        enforce(node, workingKey(node));
      }
      audit(changed);
    } finally {
      history.mark(Kind.RECOVERY, name, start);
    }
  }

  /** Reads each key from the store, and waits for every checkpoint to agree. */
  void audit(List<Key> keys) {
    for (int i = 0; i < keys.size(); i++) {
      Key key = keys.get(i);
      KeyNode node = cluster.keyServices().get(i % 2);
      Outcome stored =
          Waits.until(
              node.name() + " reads a key",
              () -> client.read(node, key).outcome(),
              outcome -> outcome != Outcome.UNAVAILABLE && outcome != Outcome.NO_ANSWER);
      for (Checkpoint at : checkpoints) {
        if (stored != Outcome.MISSING && (at.kind() != Kind.VERIFY || key.token != null)) {
          Waits.until(at + " agrees with the store on " + key.id, () -> agrees(at, key));
        }
      }
    }
  }

  private boolean agrees(Checkpoint at, Key key) {
    Outcome outcome = client.check(at, key);
    return outcome == Outcome.ACCEPTED
        ? !key.revoked
        : outcome == Outcome.REFUSED && key.revokeSent;
  }

  void awaitAnswer(Checkpoint at, Key key, Set<Outcome> wanted) {
    Waits.until(at + " answers " + wanted, () -> client.check(at, key), wanted::contains);
  }

  List<Checkpoint> checkpointsOf(String node) {
    return checkpoints.stream().filter(at -> at.node().equals(node)).toList();
  }
}
