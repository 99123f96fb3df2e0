package dev.keyward.cli.transfer;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.keyward.cli.shell.Json;
import java.util.Set;
import java.util.regex.Pattern;

/** Turns columns such as {@code revoked_at} into a status. Neither mistake can be undone later. */
final class StatusFlags {
  private static final Set<String> YES = Set.of("true", "t", "yes", "y", "1");
  private static final Set<String> NO = Set.of("false", "f", "no", "n", "0");

  /** How MySQL, Go and .NET write that something never happened. */
  private static final Pattern NEVER = Pattern.compile("(000[01]-.*)?");

  /** Which time does not matter, but 1970 and far-off years are often placeholders. */
  private static final Pattern A_TIME =
      Pattern.compile(
          "[1-9]\\d{8,12}(\\.\\d+)?"
              + "|.*(?<!\\d)(197[1-9]|19[89]\\d|20[0-8]\\d)(?!\\d).*"
              + "|\\d\\d?[-/.]\\d\\d?[-/.](0[1-9]|[1-5]\\d)( .*)?");

  private StatusFlags() {}

  /** Flags come after the status and can only make it stricter. The word is in lower case. */
  static void apply(ObjectNode record, Field flag, String word) throws BadRecord {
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

  private static boolean isSet(Field flag, String word, boolean takesTimes) throws BadRecord {
    if (NO.contains(word) || (takesTimes && NEVER.matcher(word).matches())) {
      return false;
    }
    if (YES.contains(word) || (takesTimes && A_TIME.matcher(word).matches())) {
      return true;
    }
    throw new BadRecord(
        flag.wireName, "write true or false" + (takesTimes ? ", or the date it happened" : ""));
  }
}
