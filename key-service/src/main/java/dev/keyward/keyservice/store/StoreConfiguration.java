package dev.keyward.keyservice.store;

import static java.util.Objects.requireNonNullElse;
import static java.util.concurrent.TimeUnit.SECONDS;

import com.mongodb.ReadConcern;
import com.mongodb.ReadPreference;
import com.mongodb.WriteConcern;
import com.mongodb.connection.ServerType;
import com.mongodb.reactivestreams.client.MongoClient;
import java.util.List;
import org.springframework.boot.mongodb.autoconfigure.MongoClientSettingsBuilderCustomizer;
import org.springframework.boot.mongodb.autoconfigure.MongoConnectionDetails;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;
import org.springframework.core.annotation.Order;
import org.springframework.core.env.Environment;

@Configuration(proxyBeanMethods = false)
class StoreConfiguration {
  /** With MongoDB's default settings, a replica set can be without a primary for 12 seconds. */
  private static final int ELECTION_SECONDS = 15;

  /** Runs before Boot applies the URI, whose own timeouts therefore win. */
  @Bean
  @Order(-1)
  MongoClientSettingsBuilderCustomizer boundedWaits() {
    return settings ->
        settings
            .applyToClusterSettings(
                cluster -> cluster.serverSelectionTimeout(ELECTION_SECONDS, SECONDS))
            .applyToConnectionPoolSettings(pool -> pool.maxWaitTime(5, SECONDS))
            .applyToSocketSettings(
                socket -> socket.connectTimeout(3, SECONDS).readTimeout(10, SECONDS));
  }

  /** Forced: nothing is acknowledged, or read and then published, that a failover could undo. */
  @Bean
  Database database(MongoClient client, MongoConnectionDetails connection, Environment settings) {
    String inUri = requireNonNullElse(connection.getConnectionString().getDatabase(), "keyward");
    return new Database(
        client
            .getDatabase(settings.getProperty("spring.mongodb.database", inUri))
            .withReadPreference(ReadPreference.primary())
            .withReadConcern(ReadConcern.MAJORITY)
            .withWriteConcern(WriteConcern.MAJORITY.withJournal(true).withWTimeout(10, SECONDS)),
        () -> election(client));
  }

  /** From the driver's memory. It is empty where the driver sees no replica set, or no primary. */
  private static List<String> election(MongoClient client) {
    return client.getClusterDescription().getServerDescriptions().stream()
        .filter(server -> server.getType() == ServerType.REPLICA_SET_PRIMARY)
        .map(server -> server.getAddress() + " " + server.getElectionId())
        .toList();
  }
}
