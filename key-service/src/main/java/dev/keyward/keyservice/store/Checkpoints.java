package dev.keyward.keyservice.store;

import static java.util.Objects.requireNonNull;

import com.mongodb.reactivestreams.client.MongoCollection;
import dev.keyward.internal.json.Fields;
import dev.keyward.internal.json.Json;
import dev.keyward.internal.log.TopicPosition;
import java.util.List;
import java.util.Set;
import org.bson.Document;
import org.jspecify.annotations.Nullable;
import org.springframework.stereotype.Component;
import reactor.core.publisher.Mono;

/** What the store knows of each topic. Public methods block, for background threads. */
@Component
public final class Checkpoints {
  private final MongoCollection<Document> checkpoints;

  Checkpoints(Database database) {
    this.checkpoints = database.checkpoints();
  }

  public @Nullable TopicPosition read(String topic) {
    return find(topic).block(Database.TIMEOUT);
  }

  Mono<TopicPosition> find(String topic) {
    return Driver.one(checkpoints.find(new Document("_id", topic)).first()).map(Checkpoints::parse);
  }

  private static TopicPosition parse(Document found) {
    Database.requireKnownFormat(found);
    return TopicPosition.read(
        new Fields(Json.parseObject(found.getString("position"), "position")));
  }

  /**
   * Returns false, having written nothing, if the stored position is no longer the expected one.
   */
  public boolean replace(String topic, @Nullable TopicPosition expected, TopicPosition position) {
    Document document =
        new Document("_id", topic)
            .append("format", Database.FORMAT)
            .append("position", position.toJson().toString());
    Mono<Boolean> written =
        expected == null
            ? Database.insertNew(checkpoints, List.of(document)).map(Set::isEmpty)
            : Driver.one(
                    checkpoints.replaceOne(
                        new Document("_id", topic).append("position", expected.toJson().toString()),
                        document))
                .map(result -> result.getMatchedCount() == 1);
    return requireNonNull(written.block(Database.TIMEOUT));
  }
}
