package dev.keyward.keyservice.admins;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import dev.keyward.internal.access.KeyEntry;
import dev.keyward.internal.key.KeyState;
import dev.keyward.keyservice.store.KeyStore;
import dev.keyward.keyservice.store.StoreReview;
import java.util.UUID;
import org.springframework.stereotype.Component;
import reactor.core.publisher.Mono;

/** Keys from the store, ready to be judged. Only what argon2 has proved is kept between calls. */
@Component
public final class StoredEntries {
  private static final int REMEMBERED_KEYS = 1_000;

  private final KeyStore store;
  private final StoreReview review;
  private final Cache<UUID, KeyEntry> entries =
      Caffeine.newBuilder().maximumSize(REMEMBERED_KEYS).build();

  StoredEntries(KeyStore store, StoreReview review) {
    this.store = store;
    this.review = review;
  }

  /** Reads the store on each subscription, so a revoked admin is out at once. */
  public Mono<KeyEntry> latest(UUID id) {
    return review
        .requireNotSetBack()
        .then(store.find(id).singleOptional())
        // Again, in case the store was replaced between those two reads.
        .delayUntil(found -> review.requireNotSetBack())
        .flatMap(Mono::justOrEmpty)
        .map(stored -> entryFor(stored.state()));
  }

  public KeyEntry entryFor(KeyState key) {
    return entries.asMap().compute(key.id(), (id, earlier) -> KeyEntry.of(key, earlier));
  }
}
