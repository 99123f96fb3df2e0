package dev.keyward.verifier.internal.signing;

import dev.keyward.internal.json.InvalidFieldException;
import java.security.SecureRandom;
import java.time.Instant;
import java.util.HexFormat;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Signing key ids. Ours begin with the second in which the key was made. */
final class Kids {
  private static final Pattern ANY = Pattern.compile("[A-Za-z0-9._:-]{1,64}");
  private static final Pattern OURS = Pattern.compile("([0-9]{10})-[0-9a-f]{8}");

  private Kids() {}

  static String generate(Instant now) {
    return now.getEpochSecond() + "-" + HexFormat.of().toHexDigits(new SecureRandom().nextInt());
  }

  static String require(@Nullable String kid) {
    if (kid == null || !ANY.matcher(kid).matches()) {
      throw new InvalidFieldException("kid", "must be set for every key, and match " + ANY);
    }
    return kid;
  }

  static Optional<Instant> madeAt(String kid) {
    Matcher ours = OURS.matcher(kid);
    return ours.matches()
        ? Optional.of(Instant.ofEpochSecond(Long.parseLong(ours.group(1))))
        : Optional.empty();
  }
}
