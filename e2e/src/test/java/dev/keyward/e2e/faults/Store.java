package dev.keyward.e2e.faults;

import com.mongodb.reactivestreams.client.MongoClient;
import com.mongodb.reactivestreams.client.MongoClients;
import dev.keyward.cli.embedded.EmbeddedStore;
import dev.keyward.cli.embedded.Loopback;
import dev.keyward.e2e.fixture.ChildProcess;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.List;
import org.bson.Document;
import reactor.core.publisher.Mono;

/** The store as a process, and what an operator can see of it and do to its file. */
final class Store implements AutoCloseable {
  final ProcessClock clock = new ProcessClock();

  private final Path directory;
  private final int port = Loopback.freePort();
  private ChildProcess process;

  Store(Path directory) {
    this.directory = directory;
  }

  StoreLink newLink() {
    return new StoreLink(port);
  }

  String uri() {
    return "mongodb://" + Loopback.HOST + ":" + port;
  }

  ChildProcess process() {
    return process;
  }

  /** Starts it, for the first time or again. */
  ChildProcess launch() {
    if (process == null) {
      List<String> arguments = List.of(file().getParent().toString(), Integer.toString(port));
      process =
          ChildProcess.start(
              directory.resolve("store.log"),
              ChildProcess.javaMain(StoreMain.class, List.of(), arguments),
              clock.faked.environment());
    } else {
      process.restart();
    }
    return process;
  }

  void backUp() throws IOException {
    copyTo(backup());
  }

  /** Serves the present state from this JVM, apart from the store. One copy at a time. */
  EmbeddedStore startCopy() {
    try {
      Path copy = Files.createDirectories(directory.resolve("store-copy"));
      copyTo(copy.resolve(file().getFileName()));
      return EmbeddedStore.start(copy, 0);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /** Copies the file at one instant, as a disk snapshot would. */
  private void copyTo(Path target) throws IOException {
    process.freeze();
    Files.copy(file(), target, StandardCopyOption.REPLACE_EXISTING);
    process.thaw();
  }

  /** The store must be down. */
  void restoreBackup() throws IOException {
    Files.move(backup(), file(), StandardCopyOption.REPLACE_EXISTING);
  }

  void awaitEmptyOutbox(String database) {
    try (MongoClient client = MongoClients.create(uri())) {
      var keys = client.getDatabase(database).getCollection("keys");
      Document waiting = new Document("outboxSince", new Document("$exists", true));
      Waits.until(
          "the outbox is empty",
          () -> Mono.from(keys.find(waiting).first()).blockOptional(Waits.LIMIT).isEmpty());
    }
  }

  private Path file() {
    return directory.resolve("store").resolve("store.mv");
  }

  private Path backup() {
    return directory.resolve("backup.mv");
  }

  @Override
  public void close() {
    if (process != null) {
      process.close();
    }
  }
}
