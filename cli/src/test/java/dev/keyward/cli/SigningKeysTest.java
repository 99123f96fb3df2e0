package dev.keyward.cli;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.keyward.cli.shell.Json;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class SigningKeysTest {
  @TempDir private Path dataDir;

  @Test
  void createsRotatesAndWithdraws() {
    String file = dataDir.resolve("signing-keys.json").toString();
    String first = keys("create", file, "--algorithm", "hs256").at("/0/kid").asText();

    JsonNode rotated = keys("rotate", "--data-dir", dataDir + "", "--algorithm", "ES256");
    assertThat(rotated.findValuesAsText("state")).containsExactly("signing", "next");
    assertThat(rotated.findValuesAsText("algorithm")).containsExactly("HS256", "ES256");
    assertThat(rotated.at("/1/signsFrom").asText()).isEqualTo(Run.NOW.plusSeconds(120) + "");

    keys("withdraw", first, "--data-dir", dataDir + "");
    assertThat(keys("list", file).findValuesAsText("kid"))
        .hasSize(1)
        .doesNotContainAnyElementsOf(rotated.findValuesAsText("kid"));
  }

  @Test
  void leavesTheFileAloneWhenACommandIsWrong() throws IOException {
    Path file = dataDir.resolve("keys.json");
    keys("create", file + "");
    String before = Files.readString(file);

    assertThat(run("create", file + "").err()).contains("exists");
    assertThat(run("withdraw", file + "", "nope").err()).contains("kid must name a key");
    assertThat(run("rotate", file + "", "--algorithm", "none").exit()).isEqualTo(2);
    assertThat(run("list", file + ".missing").err()).contains("no such file");
    assertThat(file).hasContent(before);
  }

  private static JsonNode keys(String... args) {
    Run run = run(args);
    assertThat(run.exit()).as(run.err()).isZero();
    return Json.parseOrMissing(run.out()).path("items");
  }

  private static Run run(String... args) {
    return Run.of(
        Map.of(), "", ("signing-keys\n" + String.join("\n", args) + "\n--json").split("\n"));
  }
}
