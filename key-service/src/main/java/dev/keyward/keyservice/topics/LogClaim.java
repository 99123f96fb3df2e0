package dev.keyward.keyservice.topics;

import dev.keyward.keyservice.store.Checkpoints.Claim;
import java.time.Duration;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.function.BiPredicate;
import java.util.function.LongSupplier;
import org.jspecify.annotations.Nullable;

/**
 * Ties a store to one log. A key service on any other would publish revocations where no verifier
 * reads them, hear of no node, and report them enforced. One thread at a time.
 */
final class LogClaim {
  private static final long BEAT_NANOS = Duration.ofSeconds(5).toNanos();

  /** Kafka may have been lost and replaced, so topics that no key service uses are given up. */
  private static final long ABANDONED_NANOS = Duration.ofSeconds(20).toNanos();

  private final String prefix;
  private final String previousPrefix;
  private final BiPredicate<@Nullable Claim, Claim> replace;
  private final LongSupplier ticker;
  private List<String> heldIds = List.of();
  private @Nullable Claim seen;
  private long seenNanos;

  /** {@code replace} is a compare-and-set on the stored claim. */
  LogClaim(
      String prefix,
      String previousPrefix,
      BiPredicate<@Nullable Claim, Claim> replace,
      LongSupplier ticker) {
    this.prefix = prefix;
    this.previousPrefix = previousPrefix;
    this.replace = replace;
    this.ticker = ticker;
  }

  /** Takes or renews the claim for these topics, or else says why they are not the store's. */
  Optional<String> hold(@Nullable Claim stored, List<String> topicIds) {
    if (stored == null) {
      return take(null, topicIds);
    }
    if (!stored.prefix().equals(prefix) && !stored.prefix().equals(previousPrefix)) {
      return Optional.of(
          ("the database belongs to the topics with the prefix %s, but keyward.topic-prefix is %s."
                  + " Correct that or the database. If every verifier has left the old topics, set"
                  + " keyward.previous-topic-prefix=%s")
              .formatted(stored.prefix(), prefix, stored.prefix()));
    }
    if (!stored.equals(seen)) {
      seen = stored;
      seenNanos = ticker.getAsLong();
    }
    long unchanged = ticker.getAsLong() - seenNanos;
    if (stored.topicIds().equals(topicIds)) {
      heldIds = topicIds;
      if (unchanged >= BEAT_NANOS) {
        // If this fails, another key service has been quicker.
        boolean unused = replace.test(stored, new Claim(prefix, topicIds, stored.beat() + 1));
      }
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
                + " seconds after the last use of the old one")
            .formatted(stored.topicIds(), topicIds));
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
