package dev.keyward.keyservice.store;

import com.mongodb.client.model.BulkWriteOptions;
import com.mongodb.client.model.UpdateOneModel;
import com.mongodb.reactivestreams.client.MongoCollection;
import dev.keyward.internal.events.KeyEvent;
import dev.keyward.internal.events.UsageEvent;
import dev.keyward.internal.key.StoredSecret;
import java.time.Clock;
import java.util.Collection;
import java.util.Date;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.UUID;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.bson.Document;
import org.springframework.stereotype.Component;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Mono;

/** The keys. A change and its outbox entry are one write to one document, by compare-and-set. */
@Component
public final class KeyStore {
  private static final int SCAN_PAGE = 250;

  private final Database database;
  private final MongoCollection<Document> keys;
  private final Clock clock;

  KeyStore(Database database, Clock clock) {
    this.database = database;
    this.keys = database.keys();
    this.clock = clock;
  }

  public Mono<StoredKey> find(UUID id) {
    return findOne(new Document("_id", id.toString()));
  }

  public Mono<StoredKey> findByIdempotencyKey(String digest) {
    return findOne(new Document("idempotencyKey", digest));
  }

  private Mono<StoredKey> findOne(Document filter) {
    return Driver.one(keys.find(filter).first()).map(KeyDocuments::read);
  }

  public Mono<Map<UUID, StoredKey>> findAll(Collection<UUID> ids) {
    List<String> texts = ids.stream().map(UUID::toString).toList();
    return Driver.many(keys.find(new Document("_id", new Document("$in", texts))))
        .map(KeyDocuments::read)
        .collectMap(key -> key.state().id());
  }

  public Mono<Paging.Page<StoredKey>> list(KeyFilter filter, Paging paging) {
    return paging.fetch(keys, filter.toQuery(clock.instant()), KeyDocuments::read);
  }

  /** Every matching key, a page at a time, read no faster than it is consumed. */
  public Flux<List<StoredKey>> scan(KeyFilter filter) {
    return list(filter, new Paging(SCAN_PAGE, null))
        .expand(
            page ->
                page.nextCursor() == null
                    ? Mono.empty()
                    : list(filter, new Paging(SCAN_PAGE, page.nextCursor())))
        .map(Paging.Page::items)
        .filter(page -> !page.isEmpty());
  }

  /** Gives the keys that were new: their id, and their idempotency key if any, were not taken. */
  public Mono<List<StoredKey>> insert(List<StoredKey> added) {
    return database
        .indexed()
        .then(Database.insertNew(keys, added.stream().map(KeyDocuments::toNew).toList()))
        .map(
            taken ->
                IntStream.range(0, added.size())
                    .filter(place -> !taken.contains(place))
                    .mapToObj(added::get)
                    .toList());
  }

  /** Gives the key after the change, or nothing if it is no longer at the version that was read. */
  public Mono<StoredKey> change(StoredKey read, PendingChange change) {
    Document update =
        new Document("$set", KeyDocuments.stateFields(change.event()))
            .append("$push", new Document("outbox", KeyDocuments.outboxEntry(change)))
            .append("$min", new Document("outboxSince", Date.from(change.audit().at())));
    StoredSecret dropped = read.state().previousSecret();

    if (change.event().change() == KeyEvent.Change.ROTATED && dropped != null) {
      update.append(
          "$unset", new Document("usage." + KeyDocuments.secretField(dropped.version()), ""));
    }
    return compareAndSet(read, update)
        .map(
            done ->
                new StoredKey(
                    change.event(),
                    Stream.concat(read.outbox().stream(), Stream.of(change)).toList(),
                    read.usage(),
                    read.usageBySecret(),
                    read.idempotency()));
  }

  /**
   * Takes over a later state that is already in Kafka. Gives nothing if the key changed meanwhile.
   */
  public Mono<Boolean> adopt(StoredKey read, KeyEvent published) {
    Document update = new Document("$set", KeyDocuments.stateFields(published));
    if (!published.key().cutoffs().isEmpty()) {
      update.append("$max", KeyDocuments.revocationMemory(clock.instant()));
    }
    return compareAndSet(read, update);
  }

  /** Takes over a key that only Kafka has. Gives false if it was stored meanwhile. */
  public Mono<Boolean> adoptNew(KeyEvent published) {
    Document document =
        KeyDocuments.toNew(new StoredKey(published, List.of(), Usage.NONE, Map.of(), null));
    if (!published.key().cutoffs().isEmpty()) {
      document.putAll(KeyDocuments.revocationMemory(clock.instant()));
    }
    return database.indexed().then(Database.insertNew(keys, List.of(document))).map(Set::isEmpty);
  }

  private Mono<Boolean> compareAndSet(StoredKey read, Document update) {
    return Driver.one(keys.updateOne(atVersion(read), update))
        .map(result -> result.getMatchedCount() == 1)
        .filter(matched -> matched);
  }

  static Document atVersion(StoredKey key) {
    return new Document("_id", key.state().id().toString())
        .append("version", key.state().version());
  }

  /** Counts are added, so a batch that Kafka delivers twice is counted twice. */
  public Mono<Void> addUsage(List<UsageEvent.Use> uses) {
    List<UpdateOneModel<Document>> updates = uses.stream().map(KeyStore::usageUpdate).toList();
    return updates.isEmpty()
        ? Mono.empty()
        : Driver.one(keys.bulkWrite(updates, new BulkWriteOptions().ordered(false))).then();
  }

  private static UpdateOneModel<Document> usageUpdate(UsageEvent.Use use) {
    Document counts = new Document();
    Document times = new Document();
    for (String path : List.of("usage", "usage." + KeyDocuments.secretField(use.secretVersion()))) {
      counts.append(path + ".count", use.count());
      times.append(path + ".lastUsedAt", Date.from(use.lastUsedAt()));
    }
    return new UpdateOneModel<>(
        new Document("_id", use.keyId().toString()),
        new Document("$inc", counts).append("$max", times));
  }
}
