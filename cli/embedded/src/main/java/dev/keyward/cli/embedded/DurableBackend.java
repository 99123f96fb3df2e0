package dev.keyward.cli.embedded;

import de.bwaldvogel.mongo.MongoDatabase;
import de.bwaldvogel.mongo.backend.AbstractMongoBackend;
import de.bwaldvogel.mongo.backend.QueryResult;
import de.bwaldvogel.mongo.bson.Document;
import de.bwaldvogel.mongo.exception.MongoServerError;
import de.bwaldvogel.mongo.exception.MongoServerException;
import de.bwaldvogel.mongo.wire.message.MongoQuery;
import io.netty.channel.Channel;
import java.util.Locale;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Runs each command under one lock and commits it before answering, so no client sees a write that
 * a crash could undo.
 */
final class DurableBackend extends AbstractMongoBackend {
  private static final Logger log = LoggerFactory.getLogger(DurableBackend.class);
  private static final int DEFAULT_BATCH_SIZE = 1_000;

  private final StoreFile file;

  DurableBackend(StoreFile file) {
    this.file = file;
    file.collectionNames().stream()
        .map(name -> name.substring(0, name.indexOf('.')))
        .distinct()
        .forEach(this::resolveDatabase);
  }

  @Override
  protected MongoDatabase openOrCreateDatabase(String name) {
    return new StoredDatabase(name, file, getCursorRegistry());
  }

  /** Failures become replies here, because the server would log the whole command, hashes too. */
  @Override
  public Document handleCommand(Channel channel, String database, String command, Document query) {
    try {
      if (file.isClosed()) {
        throw new MongoServerException("the store's file is closed");
      }
      return switch (command.toLowerCase(Locale.ROOT)) {
        case "hello", "ismaster" ->
            super.handleCommand(channel, database, "ismaster", query)
                .append("isWritablePrimary", true);
        case "ping" -> super.handleCommand(channel, database, command, query);
        case "renamecollection" -> throw new MongoServerException("renaming is not supported");
        default -> runAndCommit(channel, database, command, query);
      };
    } catch (MongoServerError e) {
      return failure(e.getMessageWithoutErrorCode()).append("code", e.getCode());
    } catch (MongoServerException e) {
      return failure(e.getMessageWithoutErrorCode());
    } catch (RuntimeException e) {
      // The message may quote a document; the kind of fault and its place do not.
      RuntimeException redacted = new RuntimeException(e.getClass().getName());
      redacted.setStackTrace(e.getStackTrace());
      log.error("The embedded store failed a command", redacted);
      return failure("the embedded store failed: " + e.getClass().getSimpleName());
    }
  }

  private synchronized Document runAndCommit(
      Channel channel, String database, String command, Document query) {
    if (file.isClosed()) {
      throw new MongoServerException("the store's file is closed");
    }
    if (command.equalsIgnoreCase("getMore")) {
      query.putIfAbsent("batchSize", DEFAULT_BATCH_SIZE);
    }
    try {
      return super.handleCommand(channel, database, command, query);
    } finally {
      file.commit();
    }
  }

  @Override
  public synchronized QueryResult handleQuery(MongoQuery query) {
    return super.handleQuery(query);
  }

  synchronized long documentsRead() {
    return file.documentsRead();
  }

  @Override
  public synchronized void close() {
    super.close();
    file.close();
  }

  private static Document failure(String message) {
    return new Document("ok", 0).append("errmsg", message);
  }
}
