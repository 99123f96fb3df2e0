package dev.keyward.cli.local;

import dev.keyward.cli.embedded.Loopback;
import dev.keyward.verifier.KeywardVerifier;
import java.io.IOException;
import java.io.PrintWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.springframework.util.FileSystemUtils;

/** What the demo runs against. It ignores the environment's settings and leaves nothing behind. */
record DemoFleet(
    LocalService keys,
    String adminToken,
    List<LocalService> tokenServices,
    KeywardVerifier library) {
  private static final String AUDIENCE = "demo";

  static DemoFleet start(Lifetime lifetime, PrintWriter out) {
    out.println(
        "Starting Kafka, a store, a key service, two token services and a library verifier...");
    out.flush();
    Path scratch = scratchDirectory();
    lifetime.atEnd(() -> FileSystemUtils.deleteRecursively(scratch));
    DataDirectory directory = lifetime.start("use " + scratch, () -> DataDirectory.open(scratch));
    LocalService keys = new LocalService(Loopback.freePort());
    LocalService first = new LocalService(Loopback.freePort());
    LocalService second = new LocalService(Loopback.freePort());

    Launcher launcher = new Launcher(lifetime, directory, /* readsEnvironment= */ false);
    launcher.set("keyward.admin-token", directory.adminToken());
    launcher.set("keyward.signing-keys", directory.signingKeys().toString());
    launcher.set("keyward.proof-key", directory.proofKey());
    launcher.set("keyward.issuer", first.exactUrl());
    launcher.set("keyward.audience", AUDIENCE);
    launcher.startStore(0);
    String kafka = launcher.startKafka(0).bootstrapServers();
    launcher.startKeyService(keys);
    launcher.startTokenService(first, "token-1");
    launcher.startTokenService(second, "token-2");
    KeywardVerifier library =
        lifetime.start(
            "start the library verifier",
            () ->
                KeywardVerifier.builder()
                    .issuer(first.exactUrl())
                    .audience(AUDIENCE)
                    .kafka(Map.of("bootstrap.servers", kafka))
                    .nodeName("library")
                    .build());
    launcher.awaitReady("the library verifier", library::isReady);
    return new DemoFleet(keys, directory.adminToken(), List.of(first, second), library);
  }

  @Override
  public String toString() {
    return "DemoFleet";
  }

  private static Path scratchDirectory() {
    try {
      return Files.createTempDirectory("keyward-demo-");
    } catch (IOException e) {
      throw new LocalFailure("create a temporary directory", e);
    }
  }
}
