package dev.keyward.bench.scenario;

import dev.keyward.bench.load.Load;
import dev.keyward.bench.load.OAuthServer;
import dev.keyward.bench.process.Server;
import dev.keyward.bench.report.Figure;
import dev.keyward.bench.report.Row;
import dev.keyward.bench.report.Sample;
import dev.keyward.bench.report.Target;
import dev.keyward.bench.rig.BenchKey;
import dev.keyward.bench.rig.DefaultCostKeys;
import dev.keyward.bench.rig.FilledTopics;
import dev.keyward.bench.rig.Profile;
import dev.keyward.bench.rig.Rig;
import dev.keyward.bench.rig.Rounds.Side;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.stream.IntStream;

/**
 * Keys at the default argon2 cost, each used once, on a token service that has met none of them.
 */
final class Cold {
  private static final int BURST = 120;

  private final Rig rig;
  private final List<BenchKey> issued;
  private final List<BenchKey> known;
  private final List<List<BenchKey>> unmet = new ArrayList<>();

  Cold(Rig rig) throws Exception {
    this.rig = rig;
    this.issued = DefaultCostKeys.get(rig, BURST);
    this.known = underNewIds(rig.settings().keys);
    for (int round = 0; round < rig.settings().rounds; round++) {
      unmet.add(underNewIds(rig.settings().coldKeys));
    }
  }

  /** Hashing so many would take days. A node keeps nothing about a hash apart from its key's id. */
  private List<BenchKey> underNewIds(int count) {
    return IntStream.range(0, count).mapToObj(i -> issued.get(i % BURST).underNewId(i)).toList();
  }

  List<Row> run() throws Exception {
    List<BenchKey> all = new ArrayList<>(issued);
    all.addAll(known);
    unmet.forEach(all::addAll);
    Server service =
        new FilledTopics(rig, "cold", all, all.size()).start("cold", List.of()).service();
    OAuthServer oauth = OAuthServer.keyward(service);
    Figure firstBurst = burst(oauth, "Keyward");

    Load onKnown = rig.load(service, oauth.exchanges(BenchKey.credentials(known)));
    List<Load> firstUses = new ArrayList<>();
    for (List<BenchKey> keys : unmet) {
      firstUses.add(rig.load(service, oauth.exchanges(BenchKey.credentials(keys))));
    }
    Load.warmUp(rig.settings().warmUp, onKnown);
    Iterator<Load> unused = firstUses.iterator();
    List<Figure> rates;
    try (Profile profile = rig.profile("cold", service)) {
      rates =
          rig.rounds()
              .alternate(
                  new Side("Keyward", "/s", () -> eachKeyOnce(unused.next())),
                  Side.throughput("Known keys", onKnown, rig.settings().seconds));
    }
    Figure warmBurst = burst(oauth, "The same, warm");
    if (service.metric("keyward_argon2_runs_total") > 0) {
      throw new IllegalStateException("argon2 ran for a key that has a proof");
    }
    return List.of(
        new Row(
            "First exchange of each key on a node",
            rates.get(0),
            rates.get(1),
            Target.atLeast(0.8)),
        new Row(BURST + " keys at once, as a node's first requests", firstBurst, warmBurst, null));
  }

  private Sample eachKeyOnce(Load load) throws Exception {
    Sample round = load.measure(rig.settings().seconds);
    if (round.details().getOrDefault(Sample.ERRORS, 0.0) > 0) {
      throw new IllegalStateException("a first exchange failed");
    }
    // wrk runs a little past its time, and starts the list again at its end.
    if (round.value() * rig.settings().seconds * 1.1 > rig.settings().coldKeys) {
      throw new IllegalStateException("a round may have used keys twice; raise --cold-keys");
    }
    return round;
  }

  /** The time until the last answer. Any answer but a token fails the scenario. */
  private Figure burst(OAuthServer oauth, String label) throws Exception {
    List<Callable<String>> calls =
        issued.stream().<Callable<String>>map(key -> () -> oauth.token(key.credential())).toList();
    ExecutorService clients = Executors.newFixedThreadPool(calls.size());
    try {
      long start = System.nanoTime();
      for (Future<String> token : clients.invokeAll(calls)) {
        token.get();
      }
      return new Figure(label, "s", (System.nanoTime() - start) / 1e9);
    } finally {
      clients.shutdownNow();
    }
  }
}
