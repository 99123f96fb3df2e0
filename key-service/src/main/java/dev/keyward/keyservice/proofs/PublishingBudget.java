package dev.keyward.keyservice.proofs;

import java.time.Duration;
import java.util.Collection;
import java.util.Set;
import java.util.UUID;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.LongSupplier;

/**
 * Which keys may be published again for their proofs. One that has just gained a proof always may.
 * For the others, the report is either a sign that the topic lacks the proof, or a replay, which
 * needs no proof key. So they share a small allowance, and cannot flood the keys topic.
 */
final class PublishingBudget {
  static final int REPEATS_PER_MINUTE = 100;

  private static final int MAX_OWED = 10_000;
  private static final long MINUTE_NANOS = Duration.ofMinutes(1).toNanos();

  private final Set<UUID> owed = ConcurrentHashMap.newKeySet();
  private final LongSupplier ticker;
  private long minuteBeganNanos;
  private int repeats;

  PublishingBudget(LongSupplier ticker) {
    this.ticker = ticker;
    this.minuteBeganNanos = ticker.getAsLong();
  }

  /** Holds through failed tries, until {@link #published}. */
  void gainedProof(UUID keyId) {
    if (owed.size() < MAX_OWED) {
      owed.add(keyId);
    }
  }

  synchronized boolean allows(UUID keyId) {
    if (owed.contains(keyId)) {
      return true;
    }
    long now = ticker.getAsLong();
    if (now - minuteBeganNanos >= MINUTE_NANOS) {
      minuteBeganNanos = now;
      repeats = 0;
    }
    repeats = Math.min(repeats, REPEATS_PER_MINUTE) + 1;
    return repeats <= REPEATS_PER_MINUTE;
  }

  void published(Collection<UUID> keyIds) {
    keyIds.forEach(owed::remove);
  }
}
