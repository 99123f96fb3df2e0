package dev.keyward.bench.scenario;

import dev.keyward.bench.baseline.FixedReply;
import dev.keyward.bench.baseline.NettyServer;
import dev.keyward.bench.baseline.WebFluxServer;
import dev.keyward.bench.load.Load;
import dev.keyward.bench.load.OAuthServer;
import dev.keyward.bench.load.Traffic;
import dev.keyward.bench.process.Server;
import dev.keyward.bench.report.Figure;
import dev.keyward.bench.report.Numbers;
import dev.keyward.bench.report.Row;
import dev.keyward.bench.report.Target;
import dev.keyward.bench.rig.BenchKey;
import dev.keyward.bench.rig.Profile;
import dev.keyward.bench.rig.Rig;
import dev.keyward.bench.rig.Rounds.Side;
import java.util.ArrayList;
import java.util.List;

/** Token checks over HTTP, beside servers that read the same requests and check nothing. */
final class Check {
  private record Route(String path, Traffic.Place place, String marker) {
    Traffic traffic(List<String> tokens) {
      return new Traffic(
          tokens.stream().map(token -> new Traffic.Request(path, "Bearer " + token, null)).toList(),
          place,
          marker);
    }
  }

  private static final List<Route> ROUTES =
      List.of(
          new Route("/check", Traffic.Place.HEADER, "X-Keyward-Key-Id"),
          new Route("/api/v0/secret", Traffic.Place.BODY, "\"name\":\"production-client-"));

  private Check() {}

  static List<Row> run(Rig rig) throws Exception {
    List<String> clients = BenchKey.credentials(rig.knownKeys());
    Server keyward = rig.tokenService("check");
    List<String> tokens = OAuthServer.keyward(keyward).tokens(clients);
    String bearer = "Bearer " + tokens.get(0);
    List<FixedReply> replies =
        ROUTES.stream()
            .map(route -> FixedReply.copyOf(keyward.get(route.path(), "Authorization", bearer)))
            .toList();
    List<Load> ours = warm(rig, keyward, tokens);
    List<Load> webFlux = warm(rig, FixedReply.serve(rig, WebFluxServer.class, replies), tokens);
    List<Load> netty = warm(rig, FixedReply.serve(rig, NettyServer.class, replies), tokens);

    int seconds = rig.settings().seconds;
    List<Row> rows = new ArrayList<>();
    try (Profile profile = rig.profile("check", keyward)) {
      for (int i = 0; i < ROUTES.size(); i++) {
        List<Figure> figures =
            rig.rounds()
                .alternate(
                    Side.throughput("Keyward", ours.get(i), seconds),
                    Side.throughput("WebFlux, fixed reply", webFlux.get(i), seconds),
                    Side.throughput("Reactor Netty, fixed reply", netty.get(i), seconds));
        String work =
            "`%s` over %s live tokens"
                .formatted(ROUTES.get(i).path(), Numbers.format(tokens.size()));
        rows.add(new Row(work, figures.get(0), figures.get(1), Target.atLeast(0.85)));
        rows.add(new Row(work, figures.get(0), figures.get(2), null));
      }
    }
    return rows;
  }

  private static List<Load> warm(Rig rig, Server server, List<String> tokens) throws Exception {
    List<Load> loads = new ArrayList<>();
    for (Route route : ROUTES) {
      loads.add(rig.load(server, route.traffic(tokens)));
    }
    Load.warmUp(rig.settings().warmUp, loads.toArray(Load[]::new));
    return loads;
  }
}
