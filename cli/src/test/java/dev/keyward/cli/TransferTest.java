package dev.keyward.cli;

import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class TransferTest {
  private static final Map<String, String> JSON_LINES =
      Map.of("Content-Type", "application/x-ndjson");

  @AutoClose private final ScriptedService service = new ScriptedService();
  @TempDir private Path directory;

  @Test
  void reportsARefusalInALaterBatchUnderTheUsersLine() {
    service.reply(200, "{'imported':500,'errors':[]}");
    service.reply(200, "{'imported':9,'errors':[{'line':3,'field':'hash','detail':'too costly'}]}");

    Run run =
        Run.of(service.environment(), "Keys\n\nid,name,hash\n" + rows(510), "keys", "import", "-");

    assertThat(run.exit()).isEqualTo(7);
    assertThat(run.err()).contains("500 records so far", "line 506: hash: too costly");
    assertThat(run.out()).contains("509 imported, 0 already there, 1 refused");
    assertThat(service.requests)
        .extracting(r -> r.body().lines().count())
        .containsExactly(500L, 10L);
  }

  @Test
  void saysHowFarItCameWhenTheServiceFails() {
    service.reply(200, "{'imported':500,'errors':[]}");
    service.reply(500, "{}");

    Run run =
        Run.of(
            service.environment(), "id,name,hash\n" + rows(1100), "keys", "import", "-", "--json");

    assertThat(run.exit()).isEqualTo(6);
    assertThat(run.out()).contains("\"complete\":false", "\"imported\":500");
    assertThat(service.requests).hasSize(2);
  }

  @Test
  void anEmptyFileIsNoSuccess() {
    assertThat(service.run("keys", "import", "-").exit()).isEqualTo(1);
  }

  @Test
  void writesAPrivateFileAndReplacesItOnlyWhenTold() throws IOException {
    Path file = directory.resolve("keys.jsonl");
    service.reply(200, JSON_LINES, "{}\n");
    service.reply(200, JSON_LINES, "{}\n{}\n");

    assertThat(service.run("keys", "export", file + "").exit()).isZero();
    assertThat(service.run("keys", "export", file + "").exit()).isEqualTo(1);
    assertThat(service.run("keys", "export", file + "", "--force").out()).contains("2 keys");

    assertThat(file).hasContent("{}\n{}\n");
    assertThat(PosixFilePermissions.toString(Files.getPosixFilePermissions(file)))
        .isEqualTo("rw-------");
  }

  @Test
  void keepsTheOldExportWhenTheNewOneIsNotWhole() throws IOException {
    Path file = Files.writeString(directory.resolve("keys.jsonl"), "old");
    service.replyAndBreakOff(JSON_LINES, "{}\n");
    service.reply(200, JSON_LINES, "{}\n{");
    service.reply(200, Map.of("Content-Type", "text/html"), "<p>Sign in</p>\n");

    for (int exit : List.of(6, 6, 1)) {
      assertThat(service.run("keys", "export", file + "", "--force").exit()).isEqualTo(exit);
    }

    assertThat(file).hasContent("old");
    assertThat(directory.toFile().list()).containsExactly("keys.jsonl");
  }

  private static String rows(int count) {
    return IntStream.range(0, count).mapToObj(i -> new UUID(0, i) + ",n,h\n").collect(joining());
  }
}
