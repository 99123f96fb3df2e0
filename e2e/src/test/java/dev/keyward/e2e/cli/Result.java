package dev.keyward.e2e.cli;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.keyward.cli.shell.Json;

/** How a command ended. */
record Result(int exit, String out, String err) {
  Result expect(int expected) {
    assertThat(exit).as("exit code of a command that printed:%n%s%s", out, err).isEqualTo(expected);
    return this;
  }

  /** The output of a command that must have succeeded. */
  String text() {
    return expect(0).out().strip();
  }

  JsonNode json() {
    JsonNode json = Json.parseOrMissing(out);
    assertThat(json.isContainerNode()).as("JSON in:%n%s%s", out, err).isTrue();
    return json;
  }
}
