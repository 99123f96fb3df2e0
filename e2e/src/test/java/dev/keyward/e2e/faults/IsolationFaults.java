package dev.keyward.e2e.faults;

import dev.keyward.e2e.faults.Op.Outcome;
import dev.keyward.e2e.fixture.TokenNode;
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
    stage.probe().checkpointsOf(node).forEach(at -> stage.client().check(at, key));
    brokers.set(link, TcpProxy.State.OPEN);
  }

  /** The checks wait in its sockets, so that they are the first thing it does on waking. */
  void freezeTokenService() {
    Key key = stage.workingKey();
    TokenNode node = stage.anyTokenService();
    node.process().freeze();
    meanwhile.run();
    stage.probe().enforce(stage.anyKeyService(), key);
    List<CompletableFuture<Outcome>> checks =
        stage.probe().checkpointsOf(node.name()).stream()
            .map(at -> stage.workload().inBackground(() -> stage.client().check(at, key)))
            .toList();
    node.process().thaw();
    checks.forEach(CompletableFuture::join);
  }
}
