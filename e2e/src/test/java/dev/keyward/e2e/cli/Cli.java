package dev.keyward.e2e.cli;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import dev.keyward.cli.Keyward;
import dev.keyward.cli.shell.Shell;
import dev.keyward.e2e.fixture.Deployment;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.time.Clock;
import java.util.Map;
import java.util.stream.Stream;

/** The command, run in this JVM. */
record Cli(Map<String, String> environment) {
  static Cli of(Deployment system) {
    return of(system, system.adminToken());
  }

  static Cli of(Deployment system, String adminToken) {
    return new Cli(
        Map.of("KEYWARD_URL", system.keyService().url(), "KEYWARD_ADMIN_TOKEN", adminToken));
  }

  Result run(String... args) {
    return pipe("", args);
  }

  Result pipe(String input, String... args) {
    return pipe(input.getBytes(UTF_8), args);
  }

  Result pipe(byte[] input, String... args) {
    var out = new ByteArrayOutputStream();
    var err = new ByteArrayOutputStream();
    var shell =
        new Shell(new ByteArrayInputStream(input), out, err, environment, Clock.systemUTC(), null);
    return new Result(Keyward.run(shell, args), out.toString(UTF_8), err.toString(UTF_8));
  }

  /** The record of a new key, with the key. */
  JsonNode create(String... options) {
    return run(Stream.concat(Stream.of("keys", "create", "--json"), Stream.of(options))
            .toArray(String[]::new))
        .expect(0)
        .json();
  }
}
