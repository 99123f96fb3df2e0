package dev.keyward.cli.embedded;

import de.bwaldvogel.mongo.MongoDatabase;
import de.bwaldvogel.mongo.backend.AbstractMongoCollection;
import de.bwaldvogel.mongo.backend.CollectionOptions;
import de.bwaldvogel.mongo.backend.CursorRegistry;
import de.bwaldvogel.mongo.backend.DocumentWithPosition;
import de.bwaldvogel.mongo.backend.Index;
import de.bwaldvogel.mongo.backend.QueryResult;
import de.bwaldvogel.mongo.bson.Document;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.Stream;
import org.h2.mvstore.MVMap;
import org.jspecify.annotations.Nullable;

/**
 * Documents on disk, found through indexes in memory. Every read decodes a private copy, so a later
 * update cannot show through in a reply. The backend's lock guards it.
 */
final class StoredCollection extends AbstractMongoCollection<Long> {
  private final StoreFile file;
  private boolean indexesFilled;

  StoredCollection(
      MongoDatabase database,
      String name,
      CollectionOptions options,
      CursorRegistry cursors,
      StoreFile file) {
    super(database, name, options, cursors);
    this.file = file;
  }

  /** Indexes declared while the file opens stay empty until {@link #fillIndexes}. */
  @Override
  public void addIndex(Index<Long> index) {
    if (indexesFilled) {
      super.addIndex(index);
    } else {
      getIndexes().add(index);
    }
  }

  /** Fills all indexes in one pass over the documents. */
  void fillIndexes() {
    streamAllDocumentsWithPosition()
        .forEach(
            stored -> {
              for (Index<Long> index : getIndexes()) {
                index.add(stored.getDocument(), stored.getPosition(), this);
              }
            });
    indexesFilled = true;
  }

  /** Every document that matches, and perhaps others. */
  Stream<Document> candidates(Document filter) {
    return IndexScan.best(orderedIndexes(), filter, null).map(this::read).orElseGet(this::readAll);
  }

  @Override
  protected QueryResult queryDocuments(
      Document filter,
      @Nullable Document sort,
      int skip,
      int limit,
      int batchSize,
      @Nullable Document projection) {
    Optional<IndexScan> scan = IndexScan.best(orderedIndexes(), filter, sort);
    if (scan.isEmpty()) {
      return matchDocuments(filter, sort, skip, limit, batchSize, projection);
    }
    Document remainingSort = scan.get().isSorted() ? null : sort;
    return matchDocumentsFromStream(
        read(scan.get()), filter, remainingSort, skip, limit, batchSize, projection);
  }

  @Override
  protected QueryResult matchDocuments(
      Document filter,
      @Nullable Document sort,
      int skip,
      int limit,
      int batchSize,
      @Nullable Document projection) {
    return matchDocumentsFromStream(readAll(), filter, sort, skip, limit, batchSize, projection);
  }

  @Override
  protected Document getDocument(Long position) {
    return file.decode(Objects.requireNonNull(records().get(position)));
  }

  @Override
  protected Long addDocumentInternal(Document document) {
    long position = records().isEmpty() ? 0 : records().lastKey() + 1;
    records().put(position, file.encode(document));
    return position;
  }

  @Override
  protected void handleUpdate(Long position, Document before, Document after) {
    records().put(position, file.encode(after));
  }

  @Override
  public void removeDocument(Document document) {
    List<OrderedIndex> indexes = orderedIndexes();
    // The first index, if there is one, is on _id.
    Long position =
        indexes.isEmpty() ? findDocumentPosition(document) : indexes.get(0).getPosition(document);
    if (position != null) {
      indexes.forEach(index -> index.remove(document, position));
      removeDocument(position);
    }
  }

  @Override
  protected void removeDocument(Long position) {
    records().remove(position);
  }

  @Override
  protected Stream<DocumentWithPosition<Long>> streamAllDocumentsWithPosition() {
    return records().entrySet().stream()
        .map(record -> new DocumentWithPosition<>(file.decode(record.getValue()), record.getKey()));
  }

  @Override
  public int count() {
    return records().size();
  }

  @Override
  protected boolean tracksDataSize() {
    return false;
  }

  @Override
  protected void updateDataSize(int change) {
    throw new UnsupportedOperationException("data size is not tracked");
  }

  @Override
  protected int getDataSize() {
    long bytes = records().values().stream().mapToLong(record -> record.length).sum();
    return (int) Math.min(bytes, Integer.MAX_VALUE);
  }

  private MVMap<Long, byte[]> records() {
    return file.records(getFullName());
  }

  private Stream<Document> read(IndexScan scan) {
    return scan.positions(this::documentMatchesQuery).map(this::getDocument);
  }

  private Stream<Document> readAll() {
    return streamAllDocumentsWithPosition().map(DocumentWithPosition::getDocument);
  }

  private List<OrderedIndex> orderedIndexes() {
    return getIndexes().stream().map(OrderedIndex.class::cast).toList();
  }
}
