package dev.keyward.cli.embedded;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import ch.qos.logback.classic.Logger;
import ch.qos.logback.classic.spi.ILoggingEvent;
import ch.qos.logback.core.read.ListAppender;
import com.mongodb.MongoCommandException;
import com.mongodb.MongoWriteException;
import com.mongodb.client.model.IndexOptions;
import com.mongodb.client.model.Indexes;
import com.mongodb.client.model.UpdateOneModel;
import com.mongodb.client.model.Updates;
import com.mongodb.reactivestreams.client.MongoClient;
import com.mongodb.reactivestreams.client.MongoClients;
import com.mongodb.reactivestreams.client.MongoCollection;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Random;
import java.util.function.Supplier;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.bson.Document;
import org.h2.mvstore.MVStore;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.reactivestreams.Publisher;
import org.slf4j.LoggerFactory;
import reactor.core.publisher.Flux;

class EmbeddedStoreTest {
  private static final List<String> RANGES = List.of("$lt", "$lte", "$gt", "$gte");

  @TempDir Path directory;
  private EmbeddedStore store;
  private MongoClient client;
  private final Random random = new Random(20261220);

  @BeforeEach
  void createIndexes() {
    open(directory);
    all(keys().createIndex(Indexes.ascending("position")));
    all(keys().createIndex(Indexes.ascending("position", "search")));
    all(keys().createIndex(Indexes.ascending("owner", "position")));
    all(keys().createIndex(Indexes.ascending("status", "position")));
    all(keys().createIndex(Indexes.ascending("since"), new IndexOptions().sparse(true)));
    all(
        keys()
            .createIndex(Indexes.ascending("once"), new IndexOptions().sparse(true).unique(true)));
  }

  @AfterEach
  void close() {
    client.close();
    store.close();
  }

  @Test
  void indexesAnswerAsAScanDoesThroughChangesAndARestart() {
    List<Document> documents = IntStream.range(0, 200).mapToObj(this::key).toList();
    all(keys().insertMany(documents));
    all(collection("unindexed").insertMany(documents));
    int answered = 0;
    for (int round = 0; round < 300; round++) {
      if (round == 150) {
        close();
        open(directory);
      }
      if (round % 4 == 0) {
        changeBoth();
      }
      Document filter = randomFilter();
      Document sort = new Document("position", random.nextBoolean() ? 1 : -1);
      int limit = random.nextInt(30);
      List<Document> expected = all(collection("unindexed").find(filter).sort(sort).limit(limit));
      assertThat(all(keys().find(filter).sort(sort).limit(limit).batchSize(16)))
          .as("%s by %s", filter, sort)
          .isEqualTo(expected);
      assertThat(all(keys().countDocuments(filter)))
          .as("count of %s", filter)
          .containsExactly((long) all(collection("unindexed").find(filter)).size());
      answered += expected.isEmpty() ? 0 : 1;
    }
    assertThat(answered).isGreaterThan(150);
  }

  @Test
  void commonOperationsReadOnlyWhatTheyNeed() {
    all(keys().insertMany(IntStream.range(0, 2_000).mapToObj(this::key).toList()));
    Document newestFirst = new Document("position", -1);
    Document page = new Document("position", new Document("$lt", "p01500"));
    Document early = new Document("since", new Document("$lte", Instant.ofEpochSecond(0)));

    assertReadsAtMost(10, () -> keys().find(page).sort(newestFirst).limit(10));
    assertReadsAtMost(10, () -> keys().find().sort(newestFirst).limit(10));
    assertReadsAtMost(
        10,
        () -> keys().find(new Document(page).append("owner", "o1")).sort(newestFirst).limit(10));
    assertReadsAtMost(
        1,
        () -> keys().find(new Document("search", Pattern.compile("name 77$"))).sort(newestFirst));
    assertReadsAtMost(100, () -> keys().countDocuments(early));
    assertReadsAtMost(100, () -> keys().find(early).sort(new Document("since", 1)));
    assertReadsAtMost(
        2, () -> keys().find(new Document("_id", new Document("$in", List.of("k1", "k2")))));
    assertReadsAtMost(
        50,
        () ->
            keys()
                .bulkWrite(
                    IntStream.range(0, 50)
                        .mapToObj(
                            i ->
                                new UpdateOneModel<Document>(
                                    new Document("_id", "k" + i).append("version", 1),
                                    Updates.inc("version", 1)))
                        .toList()));
    assertThat(all(keys().countDocuments(new Document("version", 2)))).containsExactly(50L);
  }

  @Test
  void uniqueIndexesHoldAfterARestart() {
    all(keys().insertMany(List.of(key(1).append("once", "a"), key(2), key(3))));
    close();
    open(directory);

    for (Publisher<?> clash :
        List.of(
            keys().insertOne(key(1)),
            keys().insertOne(key(4).append("once", "a")),
            keys().updateOne(new Document("_id", "k2"), Updates.set("once", "a")))) {
      assertThatThrownBy(() -> all(clash))
          .isInstanceOfSatisfying(
              MongoWriteException.class, e -> assertThat(e.getCode()).isEqualTo(11000));
    }
    assertThat(all(keys().find())).hasSize(3);
  }

  @Test
  void anArrayInAnIndexedFieldStillMatchesByElement() {
    all(keys().insertOne(key(1).append("owner", List.of("a", "b"))));

    assertThat(all(keys().find(new Document("owner", "b")))).hasSize(1);
  }

  @Test
  void theFileHoldsEveryAcknowledgedWriteWithoutAClose(@TempDir Path copies) throws IOException {
    all(keys().insertMany(IntStream.range(0, 300).mapToObj(this::key).toList()));
    for (int write = 1; write <= 1_500; write++) {
      Document id = new Document("_id", "k" + random.nextInt(300));
      all(keys().updateOne(id, Updates.set("write", write)));
      if (write % 67 == 0) {
        Path copy = Files.createDirectory(copies.resolve("after-" + write));
        Files.copy(directory.resolve("store.mv"), copy.resolve("store.mv"));
        byte[] tornCommit = new byte[random.nextInt(3) * 3_000];
        random.nextBytes(tornCommit);
        Files.write(copy.resolve("store.mv"), tornCommit, StandardOpenOption.APPEND);
        try (EmbeddedStore recovered = EmbeddedStore.start(copy, 0);
            MongoClient reader = MongoClients.create(recovered.uri())) {
          assertThat(all(reader.getDatabase("test").getCollection("keys").find()))
              .isEqualTo(all(keys().find()));
        }
      }
    }
    // If dead space were never reclaimed, these commits would take over 15 MB.
    assertThat(Files.size(directory.resolve("store.mv"))).isLessThan(9 << 20);
  }

  @Test
  void goesOnWhenDeadSpaceCannotBeReclaimed() throws IOException {
    Files.createDirectories(directory.resolve("store.mv.new/in-the-way"));
    all(keys().insertOne(key(1)));

    for (int write = 1; write <= 12; write++) {
      all(keys().updateOne(new Document(), Updates.set("padding", write + "x".repeat(1 << 20))));
    }

    assertThat(Files.size(directory.resolve("store.mv"))).isGreaterThan(12 << 20);
    assertThat(all(keys().find()).get(0).getString("padding")).startsWith("12x");
  }

  @Test
  void aFailedCommandIsNotLogged() {
    Logger root = (Logger) LoggerFactory.getLogger(Logger.ROOT_LOGGER_NAME);
    ListAppender<ILoggingEvent> log = new ListAppender<>();
    all(keys().insertOne(key(1)));
    log.start();
    root.addAppender(log);
    try {
      Document filter = new Document("hash", new Document("$ne", "the-hash").append("$nope", 1));
      assertThatThrownBy(() -> all(keys().find(filter))).hasMessageContaining("$nope");
    } finally {
      root.detachAppender(log);
    }
    assertThat(log.list).noneMatch(event -> event.getFormattedMessage().contains("the-hash"));
  }

  @Test
  void answersHelloAndRefusesUnknownCommands() {
    assertThat(all(client.getDatabase("admin").runCommand(new Document("hello", 1))).get(0))
        .containsEntry("isWritablePrimary", true);
    assertThatThrownBy(() -> all(client.getDatabase("admin").runCommand(new Document("nope", 1))))
        .isInstanceOf(MongoCommandException.class);
  }

  @Test
  void aDroppedDatabaseStaysDropped() {
    all(keys().insertOne(key(1)));
    all(client.getDatabase("test").drop());
    close();
    open(directory);

    assertThat(all(keys().find())).isEmpty();
  }

  @Test
  void refusesAFileFromALaterVersion(@TempDir Path other) {
    try (MVStore file = MVStore.open(other.resolve("store.mv").toString())) {
      file.setStoreVersion(2);
    }

    assertThatThrownBy(() -> EmbeddedStore.start(other, 0)).hasMessageContaining("format 2");
  }

  private void assertReadsAtMost(int documents, Supplier<Publisher<?>> operation) {
    long before = store.documentsRead();
    assertThat(all(operation.get())).isNotEmpty();
    assertThat(store.documentsRead() - before).isBetween(1L, (long) documents);
  }

  private Document key(int number) {
    Document key =
        new Document("_id", "k" + number)
            .append("position", "p%05d".formatted(number))
            .append("search", "name " + number)
            .append("status", random.nextBoolean() ? "active" : "revoked")
            .append("version", 1);
    if (random.nextInt(4) > 0) {
      key.append("owner", random.nextInt(8) == 0 ? null : "o" + random.nextInt(3));
    }
    if (random.nextBoolean()) {
      key.append("since", randomTime());
    }
    return key;
  }

  private void changeBoth() {
    Document id = new Document("_id", "k" + random.nextInt(200));
    int kind = random.nextInt(4);
    var update =
        switch (kind) {
          case 0 -> Updates.unset("since");
          case 1 -> Updates.set("since", randomTime());
          default -> Updates.combine(Updates.set("owner", "o0"), Updates.set("status", "revoked"));
        };
    for (MongoCollection<Document> collection : List.of(keys(), collection("unindexed"))) {
      if (kind == 3) {
        all(collection.deleteOne(id));
      } else {
        all(collection.updateOne(id, update));
      }
    }
  }

  private Document randomFilter() {
    Document filter = new Document();
    for (int conditions = random.nextInt(4); conditions > 0; conditions--) {
      String id = "k" + random.nextInt(200);
      switch (random.nextInt(11)) {
        case 0 -> filter.put("owner", "o" + random.nextInt(4));
        case 1 -> filter.put("owner", null);
        case 2 -> filter.put("status", "active");
        case 3 -> filter.put("status", new Document("$ne", "active"));
        case 4 -> filter.put("search", Pattern.compile(random.nextInt(10) + "$"));
        case 5 -> filter.put("_id", new Document("$in", List.of(id, "k7", id, "none")));
        case 6 -> filter.put("since", randomRange(this::randomTime));
        case 7 -> filter.put("since", new Document("$not", randomRange(this::randomTime)));
        case 8 -> filter.put("since", new Document("$exists", random.nextBoolean()));
        default ->
            filter.put("position", randomRange(() -> "p%05d".formatted(random.nextInt(200))));
      }
    }
    return filter;
  }

  private Document randomRange(Supplier<Object> value) {
    Document range = new Document();
    for (int bounds = 1 + random.nextInt(2); bounds > 0; bounds--) {
      range.put(RANGES.get(random.nextInt(RANGES.size())), value.get());
    }
    return range;
  }

  private Instant randomTime() {
    return Instant.ofEpochSecond(random.nextInt(20));
  }

  private void open(Path path) {
    store = EmbeddedStore.start(path, 0);
    client = MongoClients.create(store.uri());
  }

  private MongoCollection<Document> keys() {
    return collection("keys");
  }

  private MongoCollection<Document> collection(String name) {
    return client.getDatabase("test").getCollection(name);
  }

  private static <T> List<T> all(Publisher<T> publisher) {
    return Flux.from(publisher).collectList().block(Duration.ofMinutes(1));
  }
}
