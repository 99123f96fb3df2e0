package dev.keyward.cli.shell;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class SafeTextTest {
  @ParameterizedTest
  @ValueSource(
      ints = {
        0x00, 0x07, 0x0A, 0x0D, 0x1B, 0x7F, 0x9B, 0x061C, 0x200B, 0x200D, 0x2028, 0x202E, 0x2066,
        0xD800, 0xE0041
      })
  void spellsOutWhatCouldDriveATerminalOrHide(int codePoint) {
    assertThat(SafeText.escape("a" + Character.toString(codePoint) + "b"))
        .matches("a(\\\\u[0-9a-f]{4})+b");
  }

  @Test
  void leavesRealWritingAlone() {
    String text = "Café 東京 שלום 👩" + Character.toString(0x200D) + "💻";

    assertThat(SafeText.escape(text)).isEqualTo(text);
  }

  @Test
  void jsonKeepsItsMeaning() {
    Random random = new Random(4);
    for (int i = 0; i < 500; i++) {
      int[] text = random.ints(20, 0, i % 2 == 0 ? 0xA0 : 0x10000).toArray();
      JsonNode json = Json.object().put("name", new String(text, 0, text.length));

      assertThat(Json.parseOrMissing(Json.forOutput(json))).isEqualTo(json);
    }
  }

  @Test
  void hidesSecretsButNotIdsOrFileNames() {
    String harmless =
        "29cc18bc-a844-43ad-bb65-603cdf2d2e6a keyward-production-export-2030-01-31.csv ";

    assertThat(SafeText.withoutSecrets(harmless + "$argon2id$v=19$x " + "0f".repeat(16)))
        .isEqualTo(harmless + "[hidden] [hidden]");
  }

  @Test
  void tablesAlignWideLettersAndCutLongCells() {
    List<String> lines = new ArrayList<>();
    Table table = new Table(lines::add, "NAME", "OWNER");
    table.add(List.of("東京", "a\nb"));
    table.add(List.of("x".repeat(256), ""));
    table.flush();

    assertThat(lines)
        .containsExactly(
            "NAME" + " ".repeat(38) + "OWNER",
            "東京" + " ".repeat(38) + "a\\" + "u000ab",
            "x".repeat(39) + "…  -");
  }
}
