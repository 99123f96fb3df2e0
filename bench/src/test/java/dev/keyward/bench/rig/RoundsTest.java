package dev.keyward.bench.rig;

import static org.assertj.core.api.Assertions.assertThat;

import dev.keyward.bench.report.Figure;
import dev.keyward.bench.report.Sample;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.Test;

class RoundsTest {
  @Test
  void sidesTakeTurns() throws Exception {
    AtomicInteger turn = new AtomicInteger();
    Rounds.Side side = new Rounds.Side("side", "", () -> new Sample(turn.incrementAndGet()));

    List<Figure> figures = new Rounds(3, turn::get).alternate(side, side);

    assertThat(figures.get(0).rounds()).extracting(Sample::value).containsExactly(1.0, 3.0, 5.0);
    assertThat(figures.get(1).rounds()).extracting(Sample::value).containsExactly(2.0, 4.0, 6.0);
  }
}
