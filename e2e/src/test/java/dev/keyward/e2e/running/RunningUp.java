package dev.keyward.e2e.running;

import com.fasterxml.jackson.databind.JsonNode;
import dev.keyward.cli.embedded.Loopback;
import dev.keyward.e2e.fixture.ChildProcess;
import dev.keyward.e2e.fixture.Http;
import dev.keyward.e2e.fixture.Workspace;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;

/** One {@code keyward up} with default settings, and token services from the jar beside it. */
final class RunningUp implements AutoCloseable {
  /** A token service that was added. */
  record Added(ChildProcess process, Http http) {
    void awaitReady() {
      process.awaitCondition("become ready", http::isReady);
    }

    double argon2Runs() {
      return http.metric("keyward_argon2_runs_total");
    }
  }

  final Http tokens;
  final Http admin;

  private final Path data;
  private final int kafkaPort = Loopback.freePort();
  private final List<ChildProcess> processes = new ArrayList<>();

  RunningUp(Path data) throws IOException {
    this.data = data;
    ChildProcess up =
        Keyward.run(
            Map.of(),
            "up",
            "--data-dir=" + data,
            "--token-port=0",
            "--key-port=0",
            "--kafka-port=" + kafkaPort,
            "--mongo-port=0");
    processes.add(up);
    try {
      up.awaitOutput("Ctrl-C stops it.");
      JsonNode addresses = Http.JSON.readTree(data.resolve("up.json").toFile());
      tokens = Http.to(addresses.path("tokenUrl").asText());
      admin = Http.to(addresses.path("keyUrl").asText()).bearer(secret("admin-token"));
    } catch (IOException | RuntimeException | Error e) {
      up.close();
      throw e;
    }
  }

  /** Returns once every proof that {@code up}'s own token service made is in the log. */
  void awaitProofsShared() {
    processes
        .get(0)
        .awaitCondition("share its proofs", () -> tokens.metric("keyward_proof_unshared") == 0);
  }

  /** Returns before it is ready. */
  Added addTokenService() throws IOException {
    int port = Loopback.freePort();
    ChildProcess process =
        ChildProcess.start(
            Workspace.newDirectory("added").resolve("log"),
            ChildProcess.javaJar(Workspace.serviceJar("token-service"), List.of(), List.of()),
            Map.of(
                "SERVER_ADDRESS", Loopback.HOST,
                "SERVER_PORT", Integer.toString(port),
                "SPRING_KAFKA_BOOTSTRAP_SERVERS", Loopback.HOST + ":" + kafkaPort,
                "KEYWARD_ISSUER", admin.get("/api/v1/me").text("/issuer"),
                "KEYWARD_SIGNING_KEYS", data.resolve("signing-keys.json").toString(),
                "KEYWARD_PROOF_KEY", secret("proof-key")));
    processes.add(process);
    return new Added(process, Http.to("http://" + Loopback.HOST + ":" + port));
  }

  private String secret(String file) throws IOException {
    return Files.readString(data.resolve(file)).strip();
  }

  @Override
  public void close() {
    processes.forEach(ChildProcess::close);
  }
}
