package dev.keyward.cli.transfer;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.keyward.cli.shell.Json;
import java.time.Instant;
import java.time.ZoneOffset;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Turns columns such as {@code revoked_at} into a status. Neither mistake can be undone later. */
final class StatusFlags {
  private static final Set<String> YES = Set.of("true", "t", "yes", "y", "1");
  private static final Set<String> NO = Set.of("false", "f", "no", "n", "0");

  /** How MySQL, Go and .NET write that something never happened. */
  private static final Pattern NEVER = Pattern.compile("(000[01]-.*)?");

  private static final Pattern EPOCH = Pattern.compile("(\\d{10})(?:\\d{3}|\\.\\d+)?");
  private static final Pattern YEAR = Pattern.compile("(?<!\\d)(?:19|20)\\d\\d(?!\\d)");
  private static final Pattern SHORT_YEAR =
      Pattern.compile("\\d\\d?[-/.]\\d\\d?[-/.](\\d\\d)(?: .*)?");
  private static final int EPOCH_YEAR = 1970;

  private final int latestYear;

  StatusFlags(Instant now) {
    latestYear = now.atOffset(ZoneOffset.MAX).getYear();
  }

  /** Flags come after the status and can only make it stricter. The word is in lower case. */
  void apply(ObjectNode record, Field flag, String word) throws BadRecord {
    boolean meansWorking = flag == Field.ACTIVE || flag == Field.ENABLED;
    if (isSet(flag, word, /* takesTimes= */ !meansWorking) == meansWorking) {
      return;
    }
    boolean reversible = meansWorking || flag == Field.DISABLED || flag == Field.DISABLED_AT;
    if (!reversible) {
      record.put("status", "revoked");
    } else if (!record.has("status") || Json.text(record, "status").equals("active")) {
      record.put("status", "disabled");
    }
  }

  private boolean isSet(Field flag, String word, boolean takesTimes) throws BadRecord {
    if (NO.contains(word) || (takesTimes && NEVER.matcher(word).matches())) {
      return false;
    }
    if (YES.contains(word) || (takesTimes && isPastTime(word))) {
      return true;
    }
    throw new BadRecord(
        flag.wireName, "write true or false" + (takesTimes ? ", or the date it happened" : ""));
  }

  /** Which time does not matter, but one in 1970 or in a year to come is often a placeholder. */
  private boolean isPastTime(String word) {
    int year = yearOf(word);
    return year > EPOCH_YEAR && year <= latestYear;
  }

  /** 0 if the word is no time. */
  private static int yearOf(String word) {
    Matcher time = EPOCH.matcher(word);
    if (time.matches()) {
      return Instant.ofEpochSecond(Long.parseLong(time.group(1)))
          .atOffset(ZoneOffset.UTC)
          .getYear();
    }
    if (time.usePattern(SHORT_YEAR).matches()) {
      return 2000 + Integer.parseInt(time.group(1));
    }
    return time.usePattern(YEAR).reset().find() ? Integer.parseInt(time.group()) : 0;
  }
}
