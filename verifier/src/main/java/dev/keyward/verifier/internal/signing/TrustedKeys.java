package dev.keyward.verifier.internal.signing;

import java.time.Duration;
import java.time.Instant;
import java.util.Collection;
import java.util.HashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** The signing keys that were trusted at one moment. */
public final class TrustedKeys {
  /** Covers whole-second stamps, and the time a token service takes to notice a new file. */
  private static final Duration NEWS_DELAY = Duration.ofSeconds(3);

  private static final Duration CLOCK_SKEW = Duration.ofMinutes(1);

  private final Map<String, TrustedKey> byKid = new HashMap<>();
  private final Instant asOf;

  public TrustedKeys(Collection<TrustedKey> keys, Instant asOf) {
    keys.forEach(key -> byKid.put(key.kid(), key));
    this.asOf = asOf;
  }

  public @Nullable TrustedKey find(String kid) {
    return byKid.get(kid);
  }

  public boolean isEmpty() {
    return byKid.isEmpty();
  }

  /** A key id alone is not enough: it may have been given to other key material. */
  public boolean stillTrusts(TrustedKey key) {
    TrustedKey current = byKid.get(key.kid());
    return current != null && current.sameAs(key);
  }

  /**
   * Whether a key with this id could be newer than this set, as an emergency replacement is. Its
   * tokens are then "cannot tell" rather than "no".
   */
  public boolean mayPredate(String kid, Instant now) {
    return Kids.madeAt(kid)
        .filter(made -> made.isAfter(asOf.minus(NEWS_DELAY)) && made.isBefore(now.plus(CLOCK_SKEW)))
        .isPresent();
  }
}
