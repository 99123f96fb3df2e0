package dev.keyward.bench.scenario;

import static java.util.concurrent.TimeUnit.SECONDS;

import com.fasterxml.jackson.databind.JsonNode;
import dev.keyward.bench.baseline.RevocationFloor;
import dev.keyward.bench.process.Server;
import dev.keyward.bench.report.Figure;
import dev.keyward.bench.report.Row;
import dev.keyward.bench.report.Sample;
import dev.keyward.bench.report.Statistics;
import dev.keyward.bench.report.Target;
import dev.keyward.bench.rig.BenchKey;
import dev.keyward.bench.rig.Profile;
import dev.keyward.bench.rig.Rig;
import dev.keyward.bench.rig.Rounds.Side;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.List;
import java.util.Queue;
import java.util.function.IntConsumer;

/** The time of a revoke call that answers {@code enforced}, as its caller sees it. */
final class Revoke {
  private static final int NODES = 3;
  private static final String FLOOR = "One write and three hops";

  private final Rig rig;

  Revoke(Rig rig) {
    this.rig = rig;
  }

  List<Row> run() throws Exception {
    List<Server> nodes = new ArrayList<>();
    for (int i = 1; i <= NODES; i++) {
      nodes.add(rig.tokenService("revoke-" + i));
    }
    try (RevocationFloor floor = new RevocationFloor(rig)) {
      long warm = System.nanoTime() + SECONDS.toNanos(rig.settings().revokeWarmUp);
      Row cold =
          new Row(
              "The first revocations after a start",
              new Figure("Keyward", "ms", List.of(revocations(newKeys()))),
              new Figure(FLOOR, "ms", List.of(floors(floor))),
              null);
      while (System.nanoTime() - warm < 0) {
        revocations(newKeys());
        floors(floor);
      }

      Queue<List<BenchKey>> batches = new ArrayDeque<>();
      for (int round = 0; round < rig.settings().rounds; round++) {
        batches.add(newKeys());
      }
      try (Profile profile = rig.profile("revoke", nodes.get(0))) {
        List<Figure> figures =
            rig.rounds()
                .alternate(
                    new Side("Keyward", "ms", () -> revocations(batches.remove())),
                    new Side(FLOOR, "ms", () -> floors(floor)));
        return List.of(
            new Row(
                "Revoke call until `enforced`, on three nodes",
                figures.get(0),
                figures.get(1),
                Target.atMost(2)),
            cold);
      }
    }
  }

  private List<BenchKey> newKeys() {
    return rig.imported(BenchKey.cheapKeys(rig.settings().revocations));
  }

  private Sample revocations(List<BenchKey> keys) {
    return timed(i -> revoke(keys.get(i)));
  }

  private Sample floors(RevocationFloor floor) {
    return timed(i -> floor.run());
  }

  private void revoke(BenchKey key) {
    String path = "/api/v1/keys/" + key.key().id() + "/revoke?waitSeconds=60";
    JsonNode propagation = rig.admin(path, "application/json", "{}").path("propagation");
    if (!propagation.path("state").asText().equals("enforced")
        || propagation.path("confirmed").size() != NODES) {
      throw new IllegalStateException("not enforced by exactly three nodes: " + propagation);
    }
  }

  private Sample timed(IntConsumer work) {
    List<Double> millis = new ArrayList<>();
    for (int i = 0; i < rig.settings().revocations; i++) {
      long start = System.nanoTime();
      work.accept(i);
      millis.add((System.nanoTime() - start) / 1e6);
    }
    return new Sample(Statistics.median(millis))
        .with(Sample.P99, Statistics.percentile(millis, 99));
  }
}
