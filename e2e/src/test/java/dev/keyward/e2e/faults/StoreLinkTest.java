package dev.keyward.e2e.faults;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.mongodb.MongoExecutionTimeoutException;
import com.mongodb.MongoSocketException;
import com.mongodb.MongoWriteConcernException;
import com.mongodb.ReadConcern;
import com.mongodb.reactivestreams.client.MongoClient;
import com.mongodb.reactivestreams.client.MongoClients;
import com.mongodb.reactivestreams.client.MongoCollection;
import dev.keyward.cli.embedded.EmbeddedStore;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import org.bson.Document;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Mono;

class StoreLinkTest {
  @TempDir Path directory;

  @Test
  void appliesAWriteWhoseAnswerItLoses() throws IOException {
    try (EmbeddedStore store = EmbeddedStore.start(directory, 0);
        StoreLink link = new StoreLink(store.port());
        MongoClient client = MongoClients.create(link.uri())) {
      MongoCollection<Document> keys = client.getDatabase("test").getCollection("keys");

      link.loseAnswers(StoreLink.Loss.WRITE_CONCERN);
      assertThatThrownBy(() -> insert(keys, "a")).isInstanceOf(MongoWriteConcernException.class);
      link.loseAnswers(StoreLink.Loss.CONNECTION);
      assertThatThrownBy(() -> insert(keys, "b")).isInstanceOf(MongoSocketException.class);

      assertThat(ids(keys)).containsExactly("a", "b");
    }
  }

  @Test
  void answersOnlyOrdinaryReadsOnceDeposedAndThoseFromTheOldCopy() throws IOException {
    try (EmbeddedStore store = EmbeddedStore.start(directory.resolve("new"), 0);
        EmbeddedStore old = EmbeddedStore.start(directory.resolve("old"), 0);
        StoreLink link = new StoreLink(store.port());
        MongoClient client = MongoClients.create(link.uri())) {
      MongoCollection<Document> keys = client.getDatabase("test").getCollection("keys");
      insert(keys, "a");

      link.depose(old::port);

      assertThat(ids(keys.withReadConcern(ReadConcern.MAJORITY))).isEmpty();
      assertThatThrownBy(() -> ids(keys.withReadConcern(ReadConcern.LINEARIZABLE)))
          .isInstanceOf(MongoExecutionTimeoutException.class);
      assertThatThrownBy(() -> insert(keys, "b"))
          .isInstanceOf(MongoExecutionTimeoutException.class);
      link.heal();
      assertThat(ids(keys)).containsExactly("a");
    }
  }

  private static void insert(MongoCollection<Document> keys, String id) {
    Mono.from(keys.insertOne(new Document("_id", id))).block(Waits.LIMIT);
  }

  private static List<String> ids(MongoCollection<Document> keys) {
    return Flux.from(keys.find()).map(key -> key.getString("_id")).collectList().block(Waits.LIMIT);
  }
}
