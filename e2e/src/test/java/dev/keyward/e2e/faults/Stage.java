package dev.keyward.e2e.faults;

import dev.keyward.e2e.fixture.KeyNode;
import dev.keyward.e2e.fixture.Node;
import dev.keyward.e2e.fixture.TokenNode;
import java.time.Duration;
import java.util.List;
import java.util.Random;

/** What one fault has to work with. {@code random} makes all its choices. */
record Stage(
    Cluster cluster,
    Client client,
    Workload workload,
    Probe probe,
    History history,
    Random random) {

  <T> T any(List<T> choices) {
    return choices.get(random.nextInt(choices.size()));
  }

  KeyNode anyKeyService() {
    return any(cluster.keyServices());
  }

  TokenNode anyTokenService() {
    return any(cluster.tokenServices());
  }

  Key workingKey() {
    return probe.workingKey(anyKeyService());
  }

  /** Runs an action that takes these nodes away and brings them back. */
  void whileDown(List<? extends Node> nodes, Runnable action) {
    long start = history.now();
    try {
      action.run();
    } finally {
      nodes.forEach(node -> history.mark(Op.Kind.DOWN, node.name(), start));
    }
  }

  /** From a blip to half as long again as the staleness limit. */
  void hold() {
    Waits.pass(Duration.ofMillis(random.nextLong(200, Cluster.MAX_STALENESS.toMillis() * 3 / 2)));
  }

  /** Causes the fault and returns once it has ended. */
  void inflict(Fault fault, Runnable meanwhile) {
    ProcessFaults processes = new ProcessFaults(this);
    IsolationFaults isolation = new IsolationFaults(this, meanwhile);
    LogFaults log = new LogFaults(this);
    StoreFaults store = new StoreFaults(this);
    Runnable action =
        switch (fault) {
          case KILL_KEY_SERVICE -> () -> processes.kill(anyKeyService());
          case KILL_TOKEN_SERVICE -> () -> processes.kill(anyTokenService());
          case KILL_STORE -> () -> processes.kill(cluster.store.process());
          case KILL_BROKER -> () -> processes.kill(any(cluster.brokers.processes()));
          case FREEZE_KEY_SERVICE -> () -> processes.freeze(anyKeyService());
          case FREEZE_STORE -> () -> processes.freeze(cluster.store.process());
          case FREEZE_BROKER -> processes::freezeLeader;
          case LOSE_LEADER -> processes::loseLeader;
          case COLD_START -> processes::coldStart;
          case FREEZE_TOKEN_SERVICE -> isolation::freezeTokenService;
          case CUT_OFF_TOKEN_SERVICE ->
              () -> isolation.cutOff(Brokers.Link.TOKENS, cluster.linkedTokenService().name());
          case CUT_OFF_LIBRARY -> () -> isolation.cutOff(Brokers.Link.LIBRARY, Cluster.LIBRARY);
          case COMPACT_LATE_DUPLICATE -> log::compactLateDuplicate;
          case DELETE_KEYS_TOPIC -> () -> log.delete("keys");
          case DELETE_REVOCATIONS_TOPIC -> () -> log.delete("revocations");
          case DELETE_NODES_TOPIC -> () -> log.delete("nodes");
          case DELETE_USAGE_TOPIC -> () -> log.delete("usage");
          case ADD_PARTITION -> log::addPartition;
          case UNREADABLE_RECORD -> log::writeUnreadableRecord;
          case DIE_BEFORE_PUBLISHING -> store::dieBeforePublishing;
          case RACE -> store::race;
          case RESTORE_STORE -> store::restore;
        };
    action.run();
  }
}
