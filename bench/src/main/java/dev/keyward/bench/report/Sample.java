package dev.keyward.bench.report;

import java.util.Map;
import java.util.TreeMap;

/** What one side did in one round. */
public record Sample(double value, Map<String, Double> details) {
  public static final String P50 = "p50Millis";
  public static final String P99 = "p99Millis";
  public static final String RESIDENT = "residentMib";
  public static final String GUESSES = "guessesPerSecond";
  public static final String ERRORS = "errors";

  public Sample(double value) {
    this(value, Map.of());
  }

  public Sample with(String detail, double amount) {
    Map<String, Double> more = new TreeMap<>(details);
    more.put(detail, amount);
    return new Sample(value, more);
  }
}
