package dev.keyward.bench.report;

import java.util.Collection;
import java.util.List;

/** Order statistics. */
public final class Statistics {
  private Statistics() {}

  public static double median(Collection<Double> values) {
    List<Double> sorted = sorted(values);
    return (sorted.get((sorted.size() - 1) / 2) + sorted.get(sorted.size() / 2)) / 2;
  }

  /** By nearest rank, so it is always a value that was seen. */
  public static double percentile(Collection<Double> values, int percent) {
    List<Double> sorted = sorted(values);
    return sorted.get((percent * sorted.size() + 99) / 100 - 1);
  }

  private static List<Double> sorted(Collection<Double> values) {
    if (values.isEmpty()) {
      throw new IllegalArgumentException("nothing was measured");
    }
    return values.stream().sorted().toList();
  }
}
