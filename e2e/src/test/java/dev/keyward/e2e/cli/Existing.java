package dev.keyward.e2e.cli;

import com.fasterxml.jackson.databind.JsonNode;
import dev.keyward.cli.shell.Json;
import dev.keyward.e2e.fixture.Workspace;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;

/** Keys that another implementation hashed. */
final class Existing {
  private static final Path DIRECTORY = Workspace.root().resolve("e2e/src/test/resources/import");
  static final Path RECORDS = DIRECTORY.resolve("existing-records.jsonl");

  private Existing() {}

  static List<JsonNode> records() throws IOException {
    return Files.readAllLines(RECORDS).stream().map(Json::parseOrMissing).toList();
  }

  static String key(String id) throws IOException {
    String keys = Files.readString(DIRECTORY.resolve("existing-keys.json"));
    return Json.parseOrMissing(keys).required(id).asText();
  }
}
