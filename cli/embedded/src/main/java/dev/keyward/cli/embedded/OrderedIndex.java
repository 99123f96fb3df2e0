package dev.keyward.cli.embedded;

import de.bwaldvogel.mongo.MongoCollection;
import de.bwaldvogel.mongo.backend.Index;
import de.bwaldvogel.mongo.backend.IndexKey;
import de.bwaldvogel.mongo.backend.KeyValue;
import de.bwaldvogel.mongo.backend.Missing;
import de.bwaldvogel.mongo.backend.Utils;
import de.bwaldvogel.mongo.backend.ValueComparator;
import de.bwaldvogel.mongo.bson.Document;
import de.bwaldvogel.mongo.exception.DuplicateKeyError;
import java.util.Arrays;
import java.util.Collection;
import java.util.Collections;
import java.util.List;
import java.util.NavigableSet;
import java.util.TreeSet;
import org.jspecify.annotations.Nullable;

/** An index in memory, in ascending order of its fields. {@link IndexScan} reads it. */
final class OrderedIndex extends Index<Long> {
  private static final long BEFORE = Long.MIN_VALUE;
  private static final long AFTER = Long.MAX_VALUE;

  private final List<String> fields;
  private final boolean unique;
  private final NavigableSet<Entry> entries = new TreeSet<>(OrderedIndex::compare);
  private boolean holdsArrays;

  /** A document's values, or a bound: fewer values, placed before or after all that share them. */
  static final class Entry {
    final Object[] values;
    final long position;

    private Entry(Object[] values, long position) {
      this.values = values;
      this.position = position;
    }
  }

  OrderedIndex(String name, List<IndexKey> keys, boolean sparse, boolean unique) {
    super(name, keys, sparse);
    this.fields = keys.stream().map(IndexKey::getKey).toList();
    this.unique = unique;
  }

  List<String> fields() {
    return fields;
  }

  /** An array matches by any of its elements, which one entry for each document cannot serve. */
  boolean holdsArrays() {
    return holdsArrays;
  }

  /** The entries from those that begin with {@code low} to those that begin with {@code high}. */
  NavigableSet<Entry> between(List<Object> low, List<Object> high) {
    Entry from = new Entry(low.toArray(), BEFORE);
    Entry to = new Entry(high.toArray(), AFTER);
    return compare(from, to) > 0
        ? Collections.emptyNavigableSet()
        : entries.subSet(from, true, to, true);
  }

  @Override
  public @Nullable Long getPosition(Document document) {
    Object[] values = valuesOf(document);
    if (!unique || isLeftOut(values)) {
      return null;
    }
    Entry first = entries.ceiling(new Entry(values, BEFORE));
    return first != null && compare(first, new Entry(values, AFTER)) < 0 ? first.position : null;
  }

  @Override
  public void checkAdd(Document document, MongoCollection<Long> collection) {
    if (unique && getPosition(document) != null) {
      throw duplicate(document, collection);
    }
  }

  @Override
  public void add(Document document, Long position, MongoCollection<Long> collection) {
    checkAdd(document, collection);
    Object[] values = valuesOf(document);
    if (!isLeftOut(values)) {
      holdsArrays |= Arrays.stream(values).anyMatch(Collection.class::isInstance);
      entries.add(new Entry(values, position));
    }
  }

  @Override
  public void checkUpdate(Document before, Document after, MongoCollection<Long> collection) {
    Long holder = getPosition(after);
    if (holder != null && !holder.equals(getPosition(before))) {
      throw duplicate(after, collection);
    }
  }

  @Override
  public void updateInPlace(
      Document before, Document after, Long position, MongoCollection<Long> collection) {
    if (!Arrays.equals(valuesOf(before), valuesOf(after))) {
      remove(before, position);
      add(after, position, collection);
    }
  }

  void remove(Document document, long position) {
    entries.remove(new Entry(valuesOf(document), position));
  }

  @Override
  public Long remove(Document document) {
    throw new UnsupportedOperationException("an entry is removed by its position");
  }

  @Override
  public boolean canHandle(Document query) {
    return false;
  }

  @Override
  public Iterable<Long> getPositions(Document query) {
    throw new UnsupportedOperationException("queries go through IndexScan");
  }

  @Override
  public boolean isUnique() {
    return unique;
  }

  @Override
  public boolean isSparse() {
    return super.isSparse();
  }

  @Override
  public long getCount() {
    return entries.size();
  }

  /** Nothing of an index is stored. */
  @Override
  public long getDataSize() {
    return 0;
  }

  @Override
  public void drop() {
    entries.clear();
  }

  private Object[] valuesOf(Document document) {
    Object[] values = new Object[fields.size()];
    for (int i = 0; i < values.length; i++) {
      values[i] = Utils.getSubdocumentValueCollectionAware(document, fields.get(i));
    }
    return values;
  }

  private boolean isLeftOut(Object[] values) {
    return isSparse() && Arrays.stream(values).allMatch(Missing.class::isInstance);
  }

  private DuplicateKeyError duplicate(Document document, MongoCollection<Long> collection) {
    return new DuplicateKeyError(this, collection, getKeys(), new KeyValue(valuesOf(document)));
  }

  private static int compare(Entry a, Entry b) {
    int shared = Math.min(a.values.length, b.values.length);
    for (int i = 0; i < shared; i++) {
      int order =
          a.values[i] instanceof String left && b.values[i] instanceof String right
              ? left.compareTo(right)
              : ValueComparator.ascWithoutListHandling().compare(a.values[i], b.values[i]);
      if (order != 0) {
        return order;
      }
    }
    if (a.values.length == b.values.length) {
      return Long.compare(a.position, b.position);
    }
    return a.values.length == shared ? Long.signum(a.position) : -Long.signum(b.position);
  }
}
