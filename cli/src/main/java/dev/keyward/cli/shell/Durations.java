package dev.keyward.cli.shell;

import java.time.Duration;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import picocli.CommandLine.ITypeConverter;
import picocli.CommandLine.TypeConversionException;

/** Durations such as {@code 30d} and {@code 1h30m}. A number needs its unit, unless it is 0. */
public final class Durations implements ITypeConverter<Duration> {
  private static final Pattern SHAPE =
      Pattern.compile(
          "(?:(\\d{1,5})w)?(?:(\\d{1,6})d)?(?:(\\d{1,7})h)?(?:(\\d{1,9})m)?(?:(\\d{1,10})s)?");
  private static final String UNITS = "wdhms";
  private static final long[] SECONDS = {604_800, 86_400, 3_600, 60, 1};

  @Override
  public Duration convert(String text) {
    if (text.equals("0")) {
      return Duration.ZERO;
    }
    Matcher parts = SHAPE.matcher(text);
    if (text.isEmpty() || !parts.matches()) {
      throw new TypeConversionException("write a duration such as 45s, 15m, 1h30m, 30d or 2w");
    }
    long seconds = 0;
    for (int unit = 0; unit < SECONDS.length; unit++) {
      String count = parts.group(unit + 1);
      seconds += count == null ? 0 : Long.parseLong(count) * SECONDS[unit];
    }
    return Duration.ofSeconds(seconds);
  }

  /** Whole seconds, from days down. */
  public static String format(long seconds) {
    StringBuilder text = new StringBuilder();
    long left = seconds;
    for (int unit = UNITS.indexOf('d'); unit < SECONDS.length; unit++) {
      if (left >= SECONDS[unit]) {
        text.append(left / SECONDS[unit]).append(UNITS.charAt(unit));
        left %= SECONDS[unit];
      }
    }
    return text.isEmpty() ? "0s" : text.toString();
  }
}
