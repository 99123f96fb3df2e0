package dev.keyward.bench.scenario;

import dev.keyward.bench.load.Load;
import dev.keyward.bench.load.OAuthServer;
import dev.keyward.bench.process.Server;
import dev.keyward.bench.report.Figure;
import dev.keyward.bench.report.Numbers;
import dev.keyward.bench.report.Row;
import dev.keyward.bench.report.Sample;
import dev.keyward.bench.report.Target;
import dev.keyward.bench.rig.BenchKey;
import dev.keyward.bench.rig.FilledTopics;
import dev.keyward.bench.rig.Profile;
import dev.keyward.bench.rig.Rig;
import dev.keyward.bench.rig.Rounds.Side;
import dev.keyward.bench.rig.Settings;
import java.io.IOException;
import java.util.List;

/** A token service with very many keys, beside ones with none, and with only those in use. */
final class Million {
  private static final String SMALL_HEAP = "-Xmx512m";
  private static final int BYTES_PER_KEY = 300;

  private final Rig rig;
  private final int many;
  private final List<BenchKey> known;
  private final FilledTopics none;
  private final FilledTopics few;
  private final FilledTopics all;

  Million(Rig rig) throws Exception {
    this.rig = rig;
    this.many = rig.settings().manyKeys;
    this.known = BenchKey.cheapKeys(rig.settings().keys);
    this.none = new FilledTopics(rig, "none", List.of(), 0);
    this.few = new FilledTopics(rig, "small", known, known.size());
    this.all = new FilledTopics(rig, "large", known, many);
  }

  List<Row> run() throws Exception {
    // The first read warms the consumer's code and the page cache.
    all.rawRead();
    List<String> flags = rig.profileFlags("million-start", Settings.Profiled.TOKEN_SERVICE);
    List<Figure> times =
        rig.rounds()
            .alternate(
                new Side("Raw read of the topic", "s", all::rawRead),
                new Side("With no keys", "s", () -> startAndStop(none, flags)),
                new Side("Keyward", "s", () -> startAndStop(all, flags)));
    Figure added = new Figure("Keyward", "s", times.get(2).median() - times.get(1).median());

    Server large = all.start("million-large", List.of()).service();
    Server small = few.start("million-small", List.of()).service();
    Server tight = all.start("million-tight", List.of(SMALL_HEAP)).service();
    double bytesPerKey =
        (double) (all.liveBytes(large) - few.liveBytes(small)) / (many - known.size());

    int seconds = rig.settings().seconds;
    Side[] sides = {
      Side.throughput("With " + Numbers.format(known.size()) + " keys", warm(small), seconds),
      Side.throughput("Keyward", warm(large), seconds),
      Side.throughput("Keyward, " + SMALL_HEAP, warm(tight), seconds)
    };
    try (Profile profile = rig.profile("million", large)) {
      List<Figure> rates = rig.rounds().alternate(sides);
      String keys = Numbers.format(many) + " keys: ";
      return List.of(
          new Row(
              keys + "heap for each key",
              new Figure("Keyward", "bytes", bytesPerKey),
              new Figure("Budget", "bytes", BYTES_PER_KEY),
              Target.atMost(1)),
          new Row(keys + "from launch until ready", times.get(2), times.get(1), null),
          new Row(keys + "time added to a start", added, times.get(0), Target.atMost(3)),
          new Row(keys + "exchange of known keys", rates.get(1), rates.get(0), Target.atLeast(0.9)),
          new Row(keys + "the same under `" + SMALL_HEAP + "`", rates.get(2), rates.get(0), null));
    }
  }

  private static Sample startAndStop(FilledTopics topics, List<String> flags)
      throws IOException, InterruptedException {
    FilledTopics.Start start = topics.start("million-start", flags);
    start.service().process().close();
    return start.seconds();
  }

  private Load warm(Server service) throws Exception {
    OAuthServer oauth = OAuthServer.keyward(service);
    List<String> clients = BenchKey.credentials(known);
    oauth.tokens(clients);
    Load load = rig.load(service, oauth.exchanges(clients));
    Load.warmUp(rig.settings().warmUp, load);
    return load;
  }
}
