package dev.keyward.bench.report;

import com.fasterxml.jackson.annotation.JsonProperty;
import java.util.List;
import java.util.OptionalDouble;
import java.util.stream.Stream;

/** One side of a comparison, with every round behind it. */
public record Figure(String label, String unit, List<Sample> rounds) {
  public Figure(String label, String unit, double value) {
    this(label, unit, List.of(new Sample(value)));
  }

  @JsonProperty
  public double median() {
    return Statistics.median(rounds.stream().map(Sample::value).toList());
  }

  /** The median of a detail. Errors are summed instead, so that one bad round cannot hide. */
  OptionalDouble detail(String name) {
    List<Double> values =
        rounds.stream().flatMap(round -> Stream.ofNullable(round.details().get(name))).toList();
    if (values.isEmpty()) {
      return OptionalDouble.empty();
    }
    return OptionalDouble.of(
        name.equals(Sample.ERRORS)
            ? values.stream().mapToDouble(Double::doubleValue).sum()
            : Statistics.median(values));
  }
}
