package dev.keyward.bench.load;

import java.util.function.IntToLongFunction;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * What one run of wrk counted.
 *
 * @param refused replies of 401
 * @param failed any other reply that was not correct, socket errors and timeouts
 */
public record WrkResult(
    long correct, long refused, long failed, double seconds, double p50Millis, double p99Millis) {
  private static final Pattern LINE =
      Pattern.compile(
          "(?m)^RESULT correct=(\\d+) refused=(\\d+) wrong=(\\d+) errors=(\\d+) micros=(\\d+)"
              + " p50=(\\d+) p99=(\\d+)$");

  /** Reads the line that our script prints. wrk's own rate counts wrong replies too. */
  static WrkResult parse(String output) {
    Matcher line = LINE.matcher(output);
    if (!line.find()) {
      throw new IllegalStateException("wrk printed no result: " + output);
    }
    IntToLongFunction number = group -> Long.parseLong(line.group(group));
    return new WrkResult(
        number.applyAsLong(1),
        number.applyAsLong(2),
        number.applyAsLong(3) + number.applyAsLong(4),
        number.applyAsLong(5) / 1e6,
        number.applyAsLong(6) / 1e3,
        number.applyAsLong(7) / 1e3);
  }

  public double correctPerSecond() {
    return correct / seconds;
  }
}
