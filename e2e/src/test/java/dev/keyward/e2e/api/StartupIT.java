package dev.keyward.e2e.api;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import com.mongodb.reactivestreams.client.MongoClient;
import com.mongodb.reactivestreams.client.MongoClients;
import com.mongodb.reactivestreams.client.MongoDatabase;
import dev.keyward.e2e.fixture.Deployment;
import dev.keyward.e2e.fixture.IssuedKey;
import dev.keyward.e2e.fixture.KeyNode;
import dev.keyward.e2e.fixture.Launch;
import dev.keyward.e2e.fixture.Reply;
import dev.keyward.e2e.fixture.TokenNode;
import dev.keyward.internal.service.SettingException;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.AlterConfigOp;
import org.apache.kafka.clients.admin.ConfigEntry;
import org.apache.kafka.clients.admin.NewTopic;
import org.apache.kafka.common.config.ConfigResource;
import org.bson.Document;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Mono;

/** What a service refuses to run with, and what it repairs before it answers. */
class StartupIT {
  @ParameterizedTest
  @CsvSource({
    "keyward.admin-token, too-short-and-never-shown, 32",
    "keyward.signing-keys, /never-shown, no file",
    "keyward.token-ttl, 25h, 24 hours",
  })
  void refusesToStartWithAnUnsafeSetting(String name, String value, String message) {
    try (Deployment system = Deployment.create().set(name, value)) {
      assertThatThrownBy(() -> system.start(name.contains("admin") ? 1 : 0, 1))
          .rootCause()
          .isInstanceOf(SettingException.class)
          .hasMessageContaining(message)
          .hasMessageNotContaining("never-shown");
    }
  }

  @Test
  void publishesNothingToATopicThatWouldForgetKeys() throws Exception {
    try (Deployment system = Deployment.create();
        Admin kafka = Admin.create(Map.of("bootstrap.servers", system.infrastructure().kafka()))) {
      kafka.createTopics(List.of(new NewTopic(system.topic("keys"), 1, (short) 1))).all().get();
      KeyNode keys = system.startKeyService(Launch.inJvm().withoutWaiting());
      TokenNode tokens = system.startTokenService(Launch.inJvm().withoutWaiting());
      await()
          .atMost(Duration.ofMinutes(1))
          .until(() -> kafka.listTopics().names().get().contains(system.topic("usage")));

      Reply created = keys.admin().post("/api/v1/keys", Map.of("name", "k")).expect(202);
      assertThat(created.text("/propagation/state")).isEqualTo("pending");
      assertThat(keys.http().isReady()).isFalse();
      assertThat(tokens.exchange(created.text("/key")).expect(503).header("Retry-After"))
          .isNotNull();

      kafka.deleteTopics(List.of(system.topic("keys"))).all().get();
      keys.awaitReady();
      tokens.awaitReady();
      tokens.exchange(created.text("/key")).expect(200);
    }
  }

  @Test
  void revocationMadeOnARestoredStoreReachesVersionsThatTheStoreForgot() throws Exception {
    try (Deployment system = Deployment.create().start(1, 1);
        Admin kafka = Admin.create(Map.of("bootstrap.servers", system.infrastructure().kafka()));
        MongoClient mongo = MongoClients.create(system.infrastructure().mongoUri())) {
      KeyNode keys = system.keyService();
      MongoDatabase database = mongo.getDatabase(system.database());
      IssuedKey key = keys.createKey("k");
      IssuedKey formerAdmin =
          keys.createKey(Map.of("name", "admin", "scopes", List.of("keyward:admin")));
      String path = "/api/v1/keys/" + key.id();
      List<Document> backup =
          Flux.from(database.getCollection("keys").find()).collectList().block();
      keys.revoke(formerAdmin.id());
      for (int i = 0; i < 3; i++) {
        keys.admin().patch(path + "?waitSeconds=60", Map.of("name", "v" + i)).expect(200);
      }
      String token = system.tokenService().token(key.key());

      // An unfit topic holds the restarted service before its review of the store.
      keys.stop();
      Mono.from(database.drop())
          .then(Mono.from(database.getCollection("keys").insertMany(backup)))
          .block();
      setCompactionLag(kafka, system, "0");
      keys = system.startKeyService(Launch.inJvm().withoutWaiting());
      keys.http().bearer(formerAdmin.key()).get("/api/v1/keys").expect(503);
      keys.admin().post(path + "/disable").expect(503);
      keys.admin().post(path + "/revoke").expect(202);
      setCompactionLag(kafka, system, "3600000");
      keys.awaitReady();

      assertThat(keys.revoke(key.id()).text("/version")).isEqualTo("5");
      system.tokenService().verify(token).expect(401);
      keys.http().bearer(formerAdmin.key()).get("/api/v1/keys").expect(401);
    }
  }

  private static void setCompactionLag(Admin kafka, Deployment system, String millis)
      throws Exception {
    ConfigResource topic = new ConfigResource(ConfigResource.Type.TOPIC, system.topic("keys"));
    AlterConfigOp set =
        new AlterConfigOp(
            new ConfigEntry("min.compaction.lag.ms", millis), AlterConfigOp.OpType.SET);
    kafka.incrementalAlterConfigs(Map.of(topic, List.of(set))).all().get();
  }
}
