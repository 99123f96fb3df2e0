package dev.keyward.e2e.faults;

import static org.assertj.core.api.Assertions.assertThat;

import dev.keyward.e2e.faults.Op.Outcome;
import dev.keyward.e2e.fixture.TokenNode;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;

/** One verifier misses a revocation, and is asked about that key as soon as it is enforced. */
record IsolationFaults(Stage stage, Runnable meanwhile) {

  void cutOff(Brokers.Link link, String node) {
    Key key = stage.workingKey();
    Brokers brokers = stage.cluster().brokers;
    brokers.set(link, stage.any(List.of(TcpProxy.State.SILENT, TcpProxy.State.REFUSING)));
    meanwhile.run();
    stage.probe().enforce(stage.anyKeyService(), key);
    // An acceptance is for the checker to report. A refusal would show that the cut did not hold.
    assertThat(
            stage.probe().checkpointsOf(node).stream()
                .map(at -> stage.caller().check(at, key).outcome()))
        .as("the answers of %s while it is cut off", node)
        .doesNotContain(Outcome.REFUSED);
    brokers.set(link, TcpProxy.State.OPEN);
  }

  /** The checks wait in its sockets, so that they are the first thing it does on waking. */
  void freezeTokenService() {
    Key key = stage.workingKey();
    TokenNode node = stage.anyTokenService();
    List<CompletableFuture<Op>> checks = new ArrayList<>();
    stage.whileDown(
        List.of(node),
        () -> {
          node.process().freeze();
          meanwhile.run();
          stage.probe().enforce(stage.anyKeyService(), key);
          for (Checkpoint at : stage.probe().checkpointsOf(node.name())) {
            checks.add(stage.workload().inBackground(() -> stage.caller().check(at, key)));
          }
          stage.hold();
          node.process().thaw();
        });
    checks.forEach(CompletableFuture::join);
  }
}
