package dev.keyward.cli.embedded;

import de.bwaldvogel.mongo.bson.Document;
import de.bwaldvogel.mongo.wire.bson.BsonDecoder;
import de.bwaldvogel.mongo.wire.bson.BsonEncoder;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.ByteBufUtil;
import io.netty.buffer.Unpooled;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.HashMap;
import java.util.Map;
import java.util.Set;
import org.h2.mvstore.MVMap;
import org.h2.mvstore.MVStore;
import org.h2.mvstore.type.ByteArrayDataType;
import org.h2.mvstore.type.LongDataType;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * The store's file. Format 1 is an H2 MVStore with one map for each collection, named {@code
 * <database>.<collection>}, from a rising record number to the document's BSON. Indexes are not
 * stored, so they cannot disagree with the documents after a crash.
 *
 * <p>Commits are only ever appended. When MVStore reuses dead space, it can reopen after a crash
 * without its last synced commits. Dead space is instead reclaimed by writing a new file and
 * renaming it over the old one.
 *
 * <p>Not thread-safe. Never interrupt a thread that is using it: that closes the file.
 */
final class StoreFile implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(StoreFile.class);
  private static final int FORMAT = 1;
  private static final long SLACK_BYTES = 8 << 20;
  private static final int COPY_BATCH_BYTES = 4 << 20;

  private final Path path;
  private final Map<String, MVMap<Long, byte[]>> openMaps = new HashMap<>();
  private MVStore store;
  private volatile boolean closed;
  private long liveBytes;
  private long documentsRead;

  StoreFile(Path path) {
    this.path = path.toAbsolutePath();
    this.store = openStore(this.path);
    for (String name : store.getMapNames()) {
      liveBytes += openMap(store, name).values().stream().mapToLong(bson -> bson.length).sum();
    }
  }

  Set<String> collectionNames() {
    return store.getMapNames();
  }

  /** Valid until the next commit. */
  MVMap<Long, byte[]> records(String fullCollectionName) {
    return openMaps.computeIfAbsent(fullCollectionName, name -> openMap(store, name));
  }

  void remove(String fullCollectionName) {
    store.removeMap(records(fullCollectionName));
    openMaps.remove(fullCollectionName);
  }

  byte[] encode(Document document) {
    ByteBuf buffer = Unpooled.buffer(1024);
    try {
      BsonEncoder.encodeDocument(document, buffer);
      return ByteBufUtil.getBytes(buffer);
    } finally {
      buffer.release();
    }
  }

  Document decode(byte[] record) {
    documentsRead++;
    return BsonDecoder.decodeBson(Unpooled.wrappedBuffer(record));
  }

  /** Puts every change so far on disk, as one atomic step. A failure closes the file. */
  void commit() {
    if (!store.hasUnsavedChanges()) {
      return;
    }
    try {
      store.commit();
      store.sync();
      if (size() > 2 * liveBytes + SLACK_BYTES) {
        rewrite();
      }
    } catch (RuntimeException e) {
      closed = true;
      store.closeImmediately();
      throw e;
    }
  }

  boolean isClosed() {
    return closed;
  }

  long size() {
    return store.getFileStore().size();
  }

  long documentsRead() {
    return documentsRead;
  }

  @Override
  public void close() {
    closed = true;
    store.close();
  }

  private void rewrite() {
    Path next = path.resolveSibling(path.getFileName() + ".new");
    try {
      if (!tryCopyTo(next)) {
        // Not again until the file has doubled.
        liveBytes = size();
        return;
      }
      store.closeImmediately();
      Files.move(next, path, StandardCopyOption.ATOMIC_MOVE);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    openMaps.clear();
    store = openStore(path);
    liveBytes = size();
  }

  /** The old file is whole, so a failure here, as on a disk too full for two, harms nothing. */
  private boolean tryCopyTo(Path target) throws IOException {
    try {
      Files.deleteIfExists(target);
      copyTo(target);
      return true;
    } catch (IOException | RuntimeException e) {
      LOG.warn("The store's dead space could not be reclaimed: {}", e.getClass().getSimpleName());
      if (Files.isRegularFile(target)) {
        Files.delete(target);
      }
      return false;
    }
  }

  private void copyTo(Path target) {
    try (MVStore copy = openStore(target)) {
      for (String name : store.getMapNames()) {
        MVMap<Long, byte[]> copied = openMap(copy, name);
        for (Map.Entry<Long, byte[]> record : records(name).entrySet()) {
          copied.put(record.getKey(), record.getValue());
          if (copy.getUnsavedMemory() > COPY_BATCH_BYTES) {
            copy.commit();
          }
        }
      }
      copy.commit();
      copy.sync();
    }
  }

  private static MVStore openStore(Path file) {
    // Both settings are needed to stop commits in the middle of a command.
    MVStore store =
        new MVStore.Builder()
            .fileName(file.toString())
            .autoCommitDisabled()
            .autoCommitBufferSize(0)
            .open();
    store.setReuseSpace(false);
    int format = store.getStoreVersion();
    if (format == 0 && store.getMapNames().isEmpty()) {
      store.setStoreVersion(FORMAT);
    } else if (format != FORMAT) {
      store.closeImmediately();
      throw new IllegalStateException(
          file + " has format " + format + ", and this version reads format " + FORMAT);
    }
    syncDirectoryOf(file);
    return store;
  }

  /** Makes a file's creation or renaming survive a power cut. Windows has no such call. */
  private static void syncDirectoryOf(Path file) {
    if (file.getFileSystem().supportedFileAttributeViews().contains("posix")) {
      try (FileChannel directory = FileChannel.open(file.resolveSibling("."))) {
        directory.force(true);
      } catch (IOException e) {
        throw new UncheckedIOException(e);
      }
    }
  }

  private static MVMap<Long, byte[]> openMap(MVStore store, String name) {
    return store.openMap(
        name,
        new MVMap.Builder<Long, byte[]>()
            .keyType(LongDataType.INSTANCE)
            .valueType(ByteArrayDataType.INSTANCE));
  }
}
