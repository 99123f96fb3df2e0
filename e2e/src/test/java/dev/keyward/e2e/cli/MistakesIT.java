package dev.keyward.e2e.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.keyward.cli.shell.Json;
import dev.keyward.e2e.fixture.ChildProcess;
import dev.keyward.e2e.fixture.Deployment;
import dev.keyward.e2e.fixture.Http;
import dev.keyward.e2e.fixture.Workspace;
import java.io.IOException;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** What someone who makes an ordinary mistake is told. */
class MistakesIT {
  private final Deployment system = Deployment.shared();
  private final Cli cli = Cli.of(system);

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          keys create x --expires 2020-01-01  | --expires must be in the future
          keys create x --allow-cidr 10.0.0/8 | --allow-cidr
          keys update ID --add-scope a\\b     | --add-scope must each be
          keys update ID --token-ttl 0        | --token-ttl must be from 1s to 1d
          keys rotate ID --grace 31d          | --grace must be from 0s to 30d
          keys list --status gone             | --status must be one of
          audit --cursor 7                    | --cursor must be
          """)
  void refusedValueIsNamedByItsOption(String command, String reason) {
    String id = Json.text(cli.create("target"), "id");

    Result result = cli.run(command.replace("ID", id).split(" "));

    assertThat(result.expect(2).err()).startsWith("keyward: " + reason).hasLineCount(1);
  }

  @Test
  void gracePeriodEndsWithTheKey() {
    JsonNode key = cli.create("short-lived", "--expires", "1h");
    String id = Json.text(key, "id");
    String expiry = Json.time(key, "expiresAt");

    Result rotated = cli.run("keys", "rotate", id, "--grace", "7d").expect(0);

    assertThat(rotated.err()).contains("works until " + expiry, "the new secret expires then too");
    assertThat(cli.run("keys", "show", id).text()).contains("works until " + expiry);
    assertThat(cli.pipe(Json.text(key, "key"), "explain").text())
        .contains("works until " + Json.text(key, "expiresAt"), "no secret of it works after");

    JsonNode extended = cli.run("keys", "update", id, "--expires", "30d", "--json").json();
    assertThat(Json.time(extended.path("previousSecret"), "expiresAt"))
        .isGreaterThan(expiry)
        .isLessThan(Json.time(extended, "expiresAt"));
  }

  @Test
  void repeatedRotationLeadsToTheOptionThatKeepsTheOldSecret() {
    JsonNode key = cli.create("rotated twice");
    String id = Json.text(key, "id");
    String lost = cli.run("keys", "rotate", id, "--grace", "7d", "--replace-lost").text();

    assertThat(cli.run("keys", "rotate", id, "--grace", "7d").expect(1).err())
        .contains("--grace 0", "add --replace-lost");
    String replacement = cli.run("keys", "rotate", id, "--grace", "7d", "--replace-lost").text();

    system.tokenService().exchange(Json.text(key, "key")).expect(200);
    system.tokenService().exchange(lost).expect(401);
    system.tokenService().exchange(replacement).expect(200);
  }

  @Test
  void gracePeriodThatEndsBeforeTheKeyGetsNoWarning() {
    String id = Json.text(cli.create("long-lived", "--expires", "30d"), "id");

    assertThat(cli.run("keys", "rotate", id, "--grace", "7d").expect(0).err())
        .doesNotContain("Warning");
  }

  @ParameterizedTest
  @ValueSource(strings = {"1970-01-01T00:00:00Z", "1970-01-01 00:00:01", "1970-01-01T00:00:00-08"})
  void importRefusesAnExpiryThatMayMeanNever(String expiry) throws IOException {
    ObjectNode record = newRecord().put("expires_at", expiry);

    Result result = cli.pipe(record.toString(), "keys", "import", "-");

    assertThat(result.expect(7).err()).contains("line 1", "1970", "never");
    cli.run("keys", "show", Json.text(record, "id")).expect(4);
  }

  @ParameterizedTest
  @CsvSource({
    "keys delete ID, keyward keys revoke",
    "keys search x, keyward keys list --search",
    "import keys.csv, keyward keys import"
  })
  void unknownCommandLeadsToTheOneThatWasMeant(String typed, String meant) {
    assertThat(cli.run(typed.split(" ")).expect(2).err()).contains("Did you mean `" + meant + "`?");
  }

  /** In a process of its own, because the parser writes its warnings straight to standard error. */
  @Test
  void quoteInAScopeIsOnePlainError() {
    List<String> arguments =
        List.of("keys", "create", "x", "--meta", "size=5\"", "--scope", "a\"b");
    try (ChildProcess command =
        ChildProcess.start(
            Workspace.newDirectory("command").resolve("output"),
            ChildProcess.javaJar(Workspace.cliJar(), List.of(), arguments),
            cli.environment())) {
      int exit = command.awaitExit();

      assertThat(command.log()).doesNotContain("picocli").contains("keyward: --scope must");
      assertThat(exit).isEqualTo(2);
    }
  }

  @Test
  void misspeltScopeOfKeywardsOwnGetsAWarning() throws IOException {
    Result created = cli.run("keys", "create", "x", "--json", "--scope", "keyward:admn").expect(0);
    String id = Json.text(created.json(), "id");
    byte[] record = newRecord().put("scopes", "keyward:reed").toString().getBytes(UTF_8);

    assertThat(created.err()).contains("Keyward has no scope keyward:admn", "keyward:admin");
    assertThat(cli.run("keys", "update", id, "--add-scope", "Keyward:read").expect(0).err())
        .contains("Keyward has no scope Keyward:read");
    assertThat(cli.pipe(record, "keys", "import", "-").expect(0).err())
        .contains("Keyward has no scope keyward:reed");
    assertThat(cli.run("keys", "create", "x", "--scope", "keyward:introspect,read").expect(0).err())
        .doesNotContain("Warning");
  }

  @Test
  void revokingByOwnerTellsAMisspeltOwnerFromOneWithNothingLeft() {
    String owner = "acme-" + UUID.randomUUID();
    cli.create("live", "--owner", owner);
    system.keyService().revoke(Json.text(cli.create("dead", "--owner", owner), "id"));
    Http admin = system.keyService().admin();

    JsonNode misspelt = admin.post("/api/v1/revocations", Map.of("owner", owner + "x")).json();
    JsonNode right = admin.post("/api/v1/revocations", Map.of("owner", owner)).json();

    assertThat(Json.text(misspelt, "keys")).isEqualTo("0");
    assertThat(Json.text(right, "keys")).isEqualTo("2");
    assertThat(Json.text(right, "revoked")).isEqualTo("1");
    assertThat(cli.run("keys", "revoke", "--owner", owner).expect(0).err())
        .contains("Already revoked: 2 keys");
  }

  private static ObjectNode newRecord() throws IOException {
    return Json.object()
        .put("id", UUID.randomUUID().toString())
        .put("name", "imported")
        .put("hash", Json.text(Existing.records().get(0), "hash"));
  }
}
