package dev.keyward.bench.scenario;

import dev.keyward.bench.library.JmhPair;
import dev.keyward.bench.library.SeenToken;
import dev.keyward.bench.library.UnseenToken;
import dev.keyward.bench.report.Figure;
import dev.keyward.bench.report.Row;
import dev.keyward.bench.report.Target;
import dev.keyward.bench.rig.Rig;
import java.util.List;

/** The library's {@code verify}, under JMH. A token service is there only for its JWKS. */
final class Verify {
  private Verify() {}

  static List<Row> seen(Rig rig) throws Exception {
    List<Figure> pair = JmhPair.run(rig, rig.tokenService("jwks"), "verify-seen", SeenToken.class);
    return List.of(
        new Row(
            "Library `verify`, token seen before",
            new Figure("Keyward", "/s", pair.get(0).rounds()),
            new Figure("`NimbusJwtDecoder`", "/s", pair.get(1).rounds()),
            Target.atLeast(50)));
  }

  static List<Row> unseen(Rig rig) throws Exception {
    List<Figure> pair =
        JmhPair.run(rig, rig.tokenService("jwks"), "verify-unseen", UnseenToken.class);
    return List.of(
        new Row(
            "Library `verify`, token not seen before",
            new Figure("Keyward", "µs", pair.get(0).rounds()),
            new Figure("Bare signature check", "µs", pair.get(1).rounds()),
            Target.atMost(1.3)));
  }
}
