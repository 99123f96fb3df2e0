package dev.keyward.keyservice.topics;

import dev.keyward.keyservice.store.Checkpoints.Claim;
import java.time.Duration;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.BiPredicate;
import java.util.function.LongSupplier;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Ties a store to one log. A key service on any other would publish revocations where no verifier
 * reads them, hear of no node, and report them enforced.
 */
final class LogClaim {
  static final Duration BEAT = Duration.ofSeconds(5);

  /** After a longer gap in our own view of the store, the holder may not have reached it either. */
  private static final long LONGEST_GAP_NANOS = Duration.ofSeconds(4).toNanos();

  /** Kafka may have been lost and replaced, so topics that no key service uses are given up. */
  private static final long ABANDONED_NANOS = Duration.ofSeconds(20).toNanos();

  private final String prefix;
  private final String previousPrefix;
  private final BiPredicate<@Nullable Claim, Claim> replace;
  private final Supplier<Set<String>> earlierPrefixes;
  private final LongSupplier ticker;
  private volatile List<String> heldIds = List.of();
  private @Nullable Claim seen;
  private long seenNanos;
  private long lookedNanos;

  /**
   * {@code replace} is a compare-and-set on the stored claim. {@code earlierPrefixes} gives those
   * that the store has been used with, which is all that release 0.1.0 recorded.
   */
  LogClaim(
      String prefix,
      String previousPrefix,
      BiPredicate<@Nullable Claim, Claim> replace,
      Supplier<Set<String>> earlierPrefixes,
      LongSupplier ticker) {
    this.earlierPrefixes = earlierPrefixes;
    this.prefix = prefix;
    this.previousPrefix = previousPrefix;
    this.replace = replace;
    this.ticker = ticker;
  }

  /** Takes the claim for these topics, or else says why they are not the store's. */
  synchronized Optional<String> hold(@Nullable Claim stored, List<String> topicIds) {
    Set<String> prefixes = stored == null ? earlierPrefixes.get() : Set.of(stored.prefix());
    if (!prefixes.isEmpty() && !prefixes.contains(prefix) && !prefixes.contains(previousPrefix)) {
      String theirs = Collections.min(prefixes);
      return Optional.of(
          ("the database belongs to the topics with the prefix %s, but keyward.topic-prefix is %s."
                  + " Correct that or the database. If every verifier has left the old topics, set"
                  + " keyward.previous-topic-prefix=%s")
              .formatted(theirs, prefix, theirs));
    }
    if (stored == null) {
      return take(null, topicIds);
    }
    long now = ticker.getAsLong();
    if (!stored.equals(seen) || now - lookedNanos > LONGEST_GAP_NANOS) {
      seen = stored;
      seenNanos = now;
    }
    lookedNanos = now;
    long unchanged = now - seenNanos;
    if (stored.topicIds().equals(topicIds)) {
      heldIds = topicIds;
      return Optional.empty();
    }
    boolean madeAgain =
        stored.topicIds().equals(heldIds) || !Collections.disjoint(stored.topicIds(), topicIds);
    if (madeAgain || unchanged >= ABANDONED_NANOS) {
      return take(stored, topicIds);
    }
    return Optional.of(
        ("the database is in use with the topic ids %s, but this Kafka has %s. Give every key service"
                + " the same spring.kafka.bootstrap-servers. If Kafka was replaced, this ends 20"
                + " seconds after the last key service on the old one has stopped")
            .formatted(stored.topicIds(), topicIds));
  }

  /** Shows that the claim is in use, even while our Kafka is away or we are busy writing to it. */
  void beat(Claim stored) {
    if (stored.topicIds().equals(heldIds)) {
      // If this fails, another key service has been quicker.
      boolean unused =
          replace.test(stored, new Claim(prefix, stored.topicIds(), stored.beat() + 1));
    }
  }

  private Optional<String> take(@Nullable Claim stored, List<String> topicIds) {
    if (!replace.test(
        stored, new Claim(prefix, topicIds, stored == null ? 0 : stored.beat() + 1))) {
      return Optional.of("another key service has just recorded its topics in the database");
    }
    heldIds = topicIds;
    return Optional.empty();
  }
}
