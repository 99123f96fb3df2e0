package dev.keyward.cli.embedded;

import de.bwaldvogel.mongo.MongoCollection;
import de.bwaldvogel.mongo.backend.AbstractMongoDatabase;
import de.bwaldvogel.mongo.backend.CollectionOptions;
import de.bwaldvogel.mongo.backend.CursorRegistry;
import de.bwaldvogel.mongo.backend.DatabaseResolver;
import de.bwaldvogel.mongo.backend.Index;
import de.bwaldvogel.mongo.backend.IndexKey;
import de.bwaldvogel.mongo.backend.aggregation.Aggregation;
import de.bwaldvogel.mongo.bson.Document;
import de.bwaldvogel.mongo.oplog.Oplog;
import io.netty.channel.Channel;
import java.util.ArrayList;
import java.util.List;

/** One database of the store. The backend's lock guards it. */
final class StoredDatabase extends AbstractMongoDatabase<Long> {
  private final StoreFile file;
  private final List<StoredCollection> awaitingIndexes = new ArrayList<>();
  private boolean opened;

  StoredDatabase(String name, StoreFile file, CursorRegistry cursors) {
    super(name, cursors);
    this.file = file;
    initializeNamespacesAndIndexes();
    awaitingIndexes.forEach(StoredCollection::fillIndexes);
    awaitingIndexes.clear();
    opened = true;
  }

  /** Serves an aggregation's leading {@code $match} from an index: drivers count that way. */
  @Override
  public Document handleCommand(
      Channel channel, String command, Document query, DatabaseResolver databases, Oplog oplog) {
    if (command.equals("aggregate")
        && query.get(command) instanceof String name
        && resolveCollection(name, false) instanceof StoredCollection collection) {
      List<Document> pipeline = Aggregation.parse(query.get("pipeline"));
      if (!pipeline.isEmpty() && pipeline.get(0).get("$match") instanceof Document filter) {
        Aggregation aggregation =
            Aggregation.fromPipeline(pipeline, databases, this, collection, oplog);
        aggregation.validate(query);
        return new Document(
                "cursor",
                new Document("id", 0L)
                    .append("ns", collection.getFullName())
                    .append("firstBatch", aggregation.runStages(collection.candidates(filter))))
            .append("ok", 1.0);
      }
    }
    return super.handleCommand(channel, command, query, databases, oplog);
  }

  @Override
  protected MongoCollection<Long> openOrCreateCollection(String name, CollectionOptions options) {
    StoredCollection collection = new StoredCollection(this, name, options, cursorRegistry, file);
    if (opened) {
      collection.fillIndexes();
    } else {
      awaitingIndexes.add(collection);
    }
    return collection;
  }

  @Override
  protected Index<Long> openOrCreateUniqueIndex(
      String collection, String name, List<IndexKey> keys, boolean sparse) {
    return new OrderedIndex(name, keys, sparse, /* unique= */ true);
  }

  @Override
  protected Index<Long> openOrCreateSecondaryIndex(
      String collection, String name, List<IndexKey> keys, boolean sparse) {
    return new OrderedIndex(name, keys, sparse, /* unique= */ false);
  }

  @Override
  public void dropCollection(String name, Oplog oplog) {
    super.dropCollection(name, oplog);
    file.remove(getFullCollectionNamespace(name));
  }

  @Override
  protected long getFileSize() {
    return file.size();
  }

  @Override
  protected long getStorageSize() {
    return file.size();
  }
}
