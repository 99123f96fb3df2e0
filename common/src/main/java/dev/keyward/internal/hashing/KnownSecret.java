package dev.keyward.internal.hashing;

import dev.keyward.internal.key.StoredSecret;
import org.jspecify.annotations.Nullable;

/** A stored secret, and what this process has learnt about it. */
public final class KnownSecret {
  private final StoredSecret stored;

  /** An HMAC of the secret that argon2 accepted. */
  volatile byte @Nullable [] proof;

  /** An HMAC of the last secret that argon2 refused, so that a retrying client costs one run. */
  volatile byte @Nullable [] disproof;

  public KnownSecret(StoredSecret stored) {
    this.stored = stored;
  }

  public StoredSecret stored() {
    return stored;
  }

  /** Takes over what an earlier version of the key learnt, if it is about the same hash. */
  public void inherit(@Nullable KnownSecret earlier) {
    if (earlier != null && earlier.stored.hash().equals(stored.hash())) {
      proof = earlier.proof;
      disproof = earlier.disproof;
    }
  }
}
