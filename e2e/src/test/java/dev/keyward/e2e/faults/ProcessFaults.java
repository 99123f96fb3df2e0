package dev.keyward.e2e.faults;

import static org.assertj.core.api.Assertions.assertThat;

import dev.keyward.e2e.fixture.ChildProcess;
import dev.keyward.e2e.fixture.Node;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;

/** Processes that die, hang, or start in the wrong order. */
record ProcessFaults(Stage stage) {

  void kill(Node service) {
    stage.whileDown(
        List.of(service),
        () -> {
          service.process().restart();
          Cluster.awaitLive(service);
          ProcessClock.unlinkSharedMemory();
        });
  }

  /** For a broker or the store. */
  void kill(ChildProcess server) {
    server.restart();
    server.awaitOutput(Waits.SERVING);
  }

  void freeze(Node service) {
    stage.whileDown(List.of(service), () -> freeze(service.process()));
  }

  void freeze(ChildProcess process) {
    process.freeze();
    stage.hold();
    process.thaw();
  }

  void freezeLeader() {
    freeze(stage.cluster().brokers.process(leaderOf(anyGuardedTopic())));
  }

  /** The system must work on the two brokers that are left. */
  void loseLeader() {
    String topic = anyGuardedTopic();
    int leader = leaderOf(topic);
    stage.cluster().brokers.process(leader).kill();
    Waits.until("another broker leads " + topic, () -> leaderOf(topic) != leader);
    stage.probe().recover("with broker " + leader + " down");
    stage.cluster().brokers.launch(leader).awaitOutput(Waits.SERVING);
  }

  void coldStart() {
    Cluster cluster = stage.cluster();
    cluster.brokers.processes().forEach(ChildProcess::kill);
    cluster.store.process().kill();
    stage.whileDown(
        cluster.services(),
        () -> {
          cluster.services().forEach(service -> service.process().restart());
          cluster.services().forEach(Cluster::awaitLive);
        });
    startInfrastructureLast();
  }

  /** The services already answer. Of three brokers, the third starts once the other two serve. */
  void startInfrastructureLast() {
    Cluster cluster = stage.cluster();
    for (Node service : cluster.services()) {
      assertThat(service.http().isReady())
          .as("%s is ready with no Kafka", service.name())
          .isFalse();
    }
    int count = cluster.brokers.count();
    List<ChildProcess> servers = new ArrayList<>(List.of(cluster.store.launch()));
    IntStream.rangeClosed(1, count / 2 + 1).mapToObj(cluster.brokers::launch).forEach(servers::add);
    servers.forEach(server -> server.awaitOutput(Waits.SERVING));
    if (count > 1) {
      cluster.brokers.launch(count).awaitOutput(Waits.SERVING);
    }
  }

  private String anyGuardedTopic() {
    return stage.cluster().topic(stage.any(List.of("keys", "revocations", "nodes")));
  }

  private int leaderOf(String topic) {
    return stage.cluster().kafka.leader(topic);
  }
}
