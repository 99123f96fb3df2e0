package dev.keyward.bench.report;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class ArithmeticTest {
  @Test
  void takesTheMedianOfOddAndEvenCounts() {
    assertThat(Statistics.median(List.of(900.0, 1.0, 5.0))).isEqualTo(5);
    assertThat(Statistics.median(List.of(900.0, 1.0, 5.0, 7.0))).isEqualTo(6);
  }

  @Test
  void takesPercentilesByNearestRank() {
    List<Double> values = IntStream.rangeClosed(1, 200).mapToObj(i -> 201.0 - i).toList();

    assertThat(Statistics.percentile(values, 99)).isEqualTo(198);
    assertThat(Statistics.percentile(List.of(3.0, 8.0), 99)).isEqualTo(8);
  }

  @Test
  void judgesTargetsInBothDirectionsAndAtTheBound() {
    assertThat(row(1200, Target.atLeast(12)).met()).isTrue();
    assertThat(row(1199, Target.atLeast(12)).met()).isFalse();
    assertThat(row(130, Target.atMost(1.3)).met()).isTrue();
    assertThat(row(131, Target.atMost(1.3)).met()).isFalse();
  }

  @Test
  void refusesABaselineThatDidNothing() {
    assertThatThrownBy(
            () ->
                new Row("work", new Figure("a", "", 1), new Figure("b", "", 0), Target.atLeast(1)))
        .hasMessageContaining("b did nothing");
  }

  @Test
  void drawsMissesToTheLeftAndBoundsEveryBar() {
    assertThat(Chart.reach(1)).isZero();
    assertThat(Chart.reach(0.5)).isNegative().isEqualTo(-Chart.reach(2));
    assertThat(Chart.reach(Target.atMost(1).margin(0))).isEqualTo(Chart.reach(8));
  }

  private static Row row(double value, Target target) {
    return new Row("work", new Figure("a", "", value), new Figure("b", "", 100), target);
  }
}
