package dev.keyward.e2e.faults;

import com.mongodb.reactivestreams.client.MongoClient;
import com.mongodb.reactivestreams.client.MongoClients;
import dev.keyward.cli.embedded.Loopback;
import dev.keyward.e2e.fixture.ChildProcess;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.List;
import java.util.Map;
import org.bson.Document;
import reactor.core.publisher.Mono;

/** The store as a process, and what an operator can see of it and do to its file. */
final class Store implements AutoCloseable {
  private final Path directory;
  private final int port = Loopback.freePort();
  private ChildProcess process;

  Store(Path directory) {
    this.directory = directory;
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
              Map.of());
    } else {
      process.restart();
    }
    return process;
  }

  /** Copies the file at one instant, as a disk snapshot would. */
  void backUp() throws IOException {
    process.freeze();
    Files.copy(file(), backup(), StandardCopyOption.REPLACE_EXISTING);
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
