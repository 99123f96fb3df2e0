package dev.keyward.bench.scenario;

import dev.keyward.bench.baseline.Keycloak;
import dev.keyward.bench.load.Load;
import dev.keyward.bench.load.OAuthServer;
import dev.keyward.bench.process.Server;
import dev.keyward.bench.report.Figure;
import dev.keyward.bench.report.Row;
import dev.keyward.bench.report.Target;
import dev.keyward.bench.rig.BenchKey;
import dev.keyward.bench.rig.Profile;
import dev.keyward.bench.rig.Rig;
import dev.keyward.bench.rig.Rounds.Side;
import java.util.Collections;
import java.util.List;

/** The client credentials grant and introspection. */
final class OAuth {
  private record Loads(Server server, Load exchange, Load introspection) {}

  private static final String EXCHANGE = "Exchange of known keys at `/oauth2/token`";
  private static final String INTROSPECTION = "`/oauth2/introspect`";
  private static final int TOKENS_PER_CLIENT = 5;

  private OAuth() {}

  static List<Row> besideKeycloak(Rig rig) throws Exception {
    Keycloak keycloak = Keycloak.start(rig);
    Loads theirs =
        warm(
            rig,
            keycloak.endpoints(),
            keycloak.clients(),
            keycloak.introspector(),
            rig.settings().keycloakWarmUp);
    // Keyward has far less code to compile, but on two cores the usual warm-up does not level it.
    Loads ours = keyward(rig, Math.max(rig.settings().warmUp, rig.settings().keycloakWarmUp / 4));
    try (Profile profile = rig.profile("keycloak", ours.server())) {
      return List.of(
          compare(rig, EXCHANGE, ours.exchange(), theirs.exchange(), 20),
          compare(rig, INTROSPECTION, ours.introspection(), theirs.introspection(), 50));
    }
  }

  static List<Row> alone(Rig rig) throws Exception {
    Loads ours = keyward(rig, rig.settings().warmUp);
    int seconds = rig.settings().seconds;
    try (Profile profile = rig.profile("oauth", ours.server())) {
      List<Figure> figures =
          rig.rounds()
              .alternate(
                  Side.throughput("exchange", ours.exchange(), seconds),
                  Side.throughput("introspection", ours.introspection(), seconds));
      return List.of(
          new Row(EXCHANGE, figures.get(0), null, null),
          new Row(INTROSPECTION, figures.get(1), null, null));
    }
  }

  private static Row compare(Rig rig, String work, Load ours, Load theirs, double times)
      throws Exception {
    int seconds = rig.settings().seconds;
    List<Figure> figures =
        rig.rounds()
            .alternate(
                Side.throughput("Keyward", ours, seconds),
                Side.throughput("Keycloak " + Keycloak.VERSION, theirs, seconds));
    return new Row(work, figures.get(0), figures.get(1), Target.atLeast(times));
  }

  private static Loads keyward(Rig rig, int warmUp) throws Exception {
    List<BenchKey> clients = rig.imported(BenchKey.cheapKeys(rig.settings().clients));
    BenchKey gateway = BenchKey.cheap(0, List.of("keyward:introspect"));
    rig.imported(List.of(gateway));
    return warm(
        rig,
        OAuthServer.keyward(rig.tokenService("oauth")),
        BenchKey.credentials(clients),
        gateway.credential(),
        warmUp);
  }

  private static Loads warm(
      Rig rig, OAuthServer oauth, List<String> clients, String introspector, int seconds)
      throws Exception {
    List<String> tokens =
        oauth.tokens(
            Collections.nCopies(TOKENS_PER_CLIENT, clients).stream()
                .flatMap(List::stream)
                .toList());
    Load exchange = rig.load(oauth.server(), oauth.exchanges(clients));
    Load introspection = rig.load(oauth.server(), oauth.introspections(introspector, tokens));
    Load.warmUp(seconds, exchange, introspection);
    return new Loads(oauth.server(), exchange, introspection);
  }
}
