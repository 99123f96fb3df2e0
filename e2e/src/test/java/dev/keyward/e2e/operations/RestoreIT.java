package dev.keyward.e2e.operations;

import static com.mongodb.client.model.Filters.eq;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import com.mongodb.reactivestreams.client.MongoClient;
import com.mongodb.reactivestreams.client.MongoClients;
import com.mongodb.reactivestreams.client.MongoDatabase;
import dev.keyward.cli.embedded.Loopback;
import dev.keyward.e2e.fixture.ChildProcess;
import dev.keyward.e2e.fixture.Deployment;
import dev.keyward.e2e.fixture.IssuedKey;
import dev.keyward.e2e.fixture.KeyNode;
import dev.keyward.e2e.fixture.Launch;
import java.util.List;
import java.util.Map;
import org.bson.Document;
import org.junit.jupiter.api.Test;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Mono;

/**
 * The manual's procedure for a dump that read the keys before a change and the checkpoint after.
 */
class RestoreIT {
  @Test
  void aRestoredDatabaseRevivesNoKeyEvenBeforeItHasCaughtUp() {
    try (Deployment system = Deployment.create();
        MongoClient mongo = MongoClients.create(system.infrastructure().mongoUri())) {
      MongoDatabase database = mongo.getDatabase(system.database());
      KeyNode before = system.startKeyService();
      IssuedKey admin =
          before.createKey(Map.of("name", "left", "scopes", List.of("keyward:admin")));
      IssuedKey paused = before.createKey("enabled after the dump");
      before.admin().post(paused.path() + "/disable").expect(200);
      List<Document> dump =
          await("a dump with nothing left to publish")
              .atMost(ChildProcess.PATIENCE)
              .until(
                  () -> Flux.from(database.getCollection("keys").find()).collectList().block(),
                  keys -> keys.stream().noneMatch(key -> key.containsKey("outboxSince")));
      before.revoke(admin.id());
      before.admin().post(paused.path() + "/enable").expect(200);
      IssuedKey later = before.createKey(Map.of("name", "made after the dump", "owner", "acme"));
      String export = before.admin().get("/api/v1/export").expect(200).body();
      before.stop();

      Mono.from(database.getCollection("keys").drop()).block();
      Mono.from(database.getCollection("keys").insertMany(dump)).block();
      Mono.from(database.getCollection("checkpoints").deleteOne(eq(system.topic("keys")))).block();

      String noBroker = Loopback.HOST + ":" + Loopback.freePort();
      KeyNode cutOff =
          system.startKeyService(
              Launch.inJvm().set("spring.kafka.bootstrap-servers", noBroker).withoutWaiting());
      assertThat(cutOff.admin().get(admin.path()).text("/status")).isEqualTo("active");
      cutOff.http().bearer(admin.key()).get("/api/v1/me").expect(503);
      assertThat(cutOff.http().isReady()).isFalse();
      cutOff.http().post("/api/v1/leaks", Map.of("key", later.key())).expect(503);
      cutOff.admin().post("/api/v1/revocations", Map.of("owner", "acme")).expect(503);
      cutOff.admin().post(paused.path() + "/disable").expect(503);
      cutOff.admin().get(paused.path() + "/propagation").expect(503);
      cutOff.admin().post("/api/v1/explain", Map.of("credential", later.key())).expect(503);
      cutOff.admin().get("/api/v1/export").expect(503);
      cutOff.admin().post("/api/v1/import", export).expect(503);

      KeyNode after = system.startKeyService();
      after.http().bearer(admin.key()).get("/api/v1/me").expect(401);
      assertThat(after.admin().get(admin.path()).text("/status")).isEqualTo("revoked");
      assertThat(after.admin().get(later.path()).text("/status")).isEqualTo("active");
    }
  }
}
