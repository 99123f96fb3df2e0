package dev.keyward.cli.transfer;

import java.math.BigDecimal;
import java.time.DateTimeException;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.LocalTime;
import java.time.Month;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.util.Arrays;
import java.util.Locale;
import java.util.Objects;
import java.util.function.Consumer;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Reads the dates that databases, spreadsheets and people write, and refuses to guess. */
final class Times {
  /** Whether 01/02/2030 is in February or January. */
  enum DateOrder {
    DMY,
    MDY
  }

  private static final Pattern TIME =
      Pattern.compile(
          "(?:T|,? )(?<hour>\\d{1,2}):(?<minute>\\d\\d)(?::(?<second>\\d\\d)(?:[.,](?<fraction>\\d{1,9}))?)?"
              + " ?(?<half>[AP]M)? ?(?<utc>Z|UTC|GMT)?(?<offset>[+-]\\d\\d(?::?\\d\\d)?)?(?: UTC)?$");
  private static final Pattern YEAR_FIRST =
      Pattern.compile("(\\d{4})[-/.](\\d{1,2})[-/.](\\d{1,2})");
  private static final Pattern YEAR_LAST =
      Pattern.compile("(\\d{1,2})[-/.](\\d{1,2})[-/.](\\d{4})");
  private static final Pattern DAY_THEN_NAME =
      Pattern.compile("(?:[A-Z]{3,9}, )?(\\d{1,2})[ -]([A-Z]{3,9})\\.?[ -](\\d{4})");
  private static final Pattern NAME_THEN_DAY =
      Pattern.compile("(?:[A-Z]{3,9},? )?([A-Z]{3,9})\\.? (\\d{1,2}),? (\\d{4})");

  private final @Nullable DateOrder order;
  private final @Nullable ZoneId zone;
  private final Consumer<String> notes;

  Times(@Nullable DateOrder order, @Nullable ZoneId zone, Consumer<String> notes) {
    this.order = order;
    this.zone = zone;
    this.notes = notes;
  }

  Instant parse(String field, String given) throws BadRecord {
    String text = given.toUpperCase(Locale.ROOT);
    if (text.matches("\\d{9,10}(\\.\\d{1,9})?")) {
      return Instant.ofEpochMilli(new BigDecimal(text).movePointRight(3).longValue());
    }
    if (text.matches("\\d{12,13}")) {
      return Instant.ofEpochMilli(Long.parseLong(text));
    }
    if (text.matches("\\d{5}([.,]\\d+)?")) {
      throw new BadRecord(
          field,
          text
              + " looks like a spreadsheet's day number; format the column as a date and save again");
    }
    try {
      Matcher time = TIME.matcher(text);
      if (!time.find()) {
        return inZone(field, date(field, text).atStartOfDay());
      }
      LocalDateTime local = date(field, text.substring(0, time.start())).atTime(timeOfDay(time));
      if (time.group("offset") != null) {
        return local.toInstant(ZoneOffset.of(time.group("offset")));
      }
      return time.group("utc") != null ? local.toInstant(ZoneOffset.UTC) : inZone(field, local);
    } catch (DateTimeException e) {
      // Only what cannot be a secret from a shifted column is quoted.
      String value = text.matches("[\\d\\s/.:TZ+-]{1,32}") ? text : "the value";
      String fault = order == null ? "" : " (with --date-order " + order + ")";
      throw new BadRecord(
          field, value + " is not a date" + fault + "; write it like 2030-01-31T12:00:00Z");
    }
  }

  private Instant inZone(String field, LocalDateTime local) {
    if (zone == null) {
      notes.accept(
          field + " has times without a zone. They are read as UTC; --time-zone changes that.");
    }
    return local.atZone(Objects.requireNonNullElse(zone, ZoneOffset.UTC)).toInstant();
  }

  private LocalDate date(String field, String text) throws BadRecord {
    Matcher parts = YEAR_FIRST.matcher(text);
    if (parts.matches()) {
      return LocalDate.of(number(parts, 1), number(parts, 2), number(parts, 3));
    }
    if (parts.usePattern(DAY_THEN_NAME).matches()) {
      return LocalDate.of(number(parts, 3), month(parts.group(2)), number(parts, 1));
    }
    if (parts.usePattern(NAME_THEN_DAY).matches()) {
      return LocalDate.of(number(parts, 3), month(parts.group(1)), number(parts, 2));
    }
    if (!parts.usePattern(YEAR_LAST).matches()) {
      throw new DateTimeException("unknown spelling");
    }
    int first = number(parts, 1);
    int second = number(parts, 2);
    if (order == null && first != second && first <= 12 && second <= 12) {
      throw new BadRecord(
          field, text + " could have the day or the month first; give --date-order dmy or mdy");
    }
    boolean dayFirst = order == null ? first > 12 : order == DateOrder.DMY;
    return LocalDate.of(number(parts, 3), dayFirst ? second : first, dayFirst ? first : second);
  }

  private static Month month(String name) {
    return Arrays.stream(Month.values())
        .filter(month -> month.name().startsWith(name))
        .findFirst()
        .orElseThrow(() -> new DateTimeException("unknown month"));
  }

  private static LocalTime timeOfDay(Matcher time) {
    int hour = Integer.parseInt(time.group("hour"));
    String half = time.group("half");
    if (half != null) {
      if (hour < 1 || hour > 12) {
        throw new DateTimeException("not on a 12-hour clock");
      }
      hour = hour % 12 + (half.equals("PM") ? 12 : 0);
    }
    String nanos = Objects.requireNonNullElse(time.group("fraction"), "") + "000000000";
    return LocalTime.of(
        hour,
        Integer.parseInt(time.group("minute")),
        Integer.parseInt(Objects.requireNonNullElse(time.group("second"), "0")),
        Integer.parseInt(nanos.substring(0, 9)));
  }

  private static int number(Matcher parts, int group) {
    return Integer.parseInt(parts.group(group));
  }
}
