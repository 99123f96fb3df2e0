package dev.keyward.cli.embedded;

import de.bwaldvogel.mongo.MongoServer;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;

/**
 * A store that speaks MongoDB's wire protocol and keeps its data in one file. A write is on disk
 * before it is acknowledged. It runs one command at a time and has no authentication.
 */
public final class EmbeddedStore implements AutoCloseable {
  private final MongoServer server;
  private final DurableBackend backend;
  private final int port;

  private EmbeddedStore(MongoServer server, DurableBackend backend) {
    this.server = server;
    this.backend = backend;
    this.port = server.getLocalAddress().getPort();
  }

  /** Opens or creates the store in {@code directory}. Port 0 means a free one. */
  public static EmbeddedStore start(Path directory, int port) {
    try {
      Files.createDirectories(directory);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    DurableBackend backend = new DurableBackend(new StoreFile(directory.resolve("store.mv")));
    MongoServer server = new MongoServer(backend);
    server.bind(Loopback.address(port == 0 ? Loopback.freePort() : port), 1, 2);
    return new EmbeddedStore(server, backend);
  }

  public int port() {
    return port;
  }

  /** The connection string, with no database and no trailing slash. */
  public String uri() {
    return "mongodb://" + Loopback.HOST + ":" + port;
  }

  /** How many documents have been read from the file, which tells a scan from a look-up. */
  long documentsRead() {
    return backend.documentsRead();
  }

  @Override
  public void close() {
    server.shutdownNow();
  }
}
