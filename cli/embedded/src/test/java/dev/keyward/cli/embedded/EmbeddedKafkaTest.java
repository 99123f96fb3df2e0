package dev.keyward.cli.embedded;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.Config;
import org.apache.kafka.common.config.ConfigResource;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class EmbeddedKafkaTest {
  @Test
  void servesOnLoopbackWithItsOverrides(@TempDir Path directory) throws Exception {
    ConfigResource broker = new ConfigResource(ConfigResource.Type.BROKER, "7");
    String controller = Loopback.HOST + ":" + Loopback.freePort();
    int port = Loopback.freePort();
    Map<String, String> overrides =
        Map.of(
            "node.id",
            "7",
            "controller.quorum.voters",
            "7@" + controller,
            "listeners",
            "PLAINTEXT://" + Loopback.HOST + ":" + port + ",CONTROLLER://" + controller);

    try (EmbeddedKafka kafka = EmbeddedKafka.start(directory, port, overrides);
        Admin admin = Admin.create(Map.of("bootstrap.servers", kafka.bootstrapServers()))) {
      Config config = admin.describeConfigs(List.of(broker)).all().get().get(broker);

      assertThat(config.get("auto.create.topics.enable").value()).isEqualTo("false");
      assertThat(config.get("advertised.listeners").value())
          .isEqualTo("PLAINTEXT://127.0.0.1:" + port);
    }
  }
}
