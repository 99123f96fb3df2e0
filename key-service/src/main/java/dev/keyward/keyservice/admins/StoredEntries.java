package dev.keyward.keyservice.admins;

import dev.keyward.internal.access.KeyEntry;
import dev.keyward.keyservice.store.KeyStore;
import dev.keyward.keyservice.store.StoreReview;
import java.util.UUID;
import org.springframework.stereotype.Component;
import reactor.core.publisher.Mono;

/** Keys from the store, ready to be judged. Nothing is kept between calls. */
@Component
public final class StoredEntries {
  private final KeyStore store;
  private final StoreReview review;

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
        .map(stored -> KeyEntry.of(stored.state()));
  }
}
