package dev.keyward.cli.shell;

import com.fasterxml.jackson.databind.JsonNode;
import picocli.CommandLine.Option;

/** The choice between text for people and JSON for scripts. */
public final class Output {
  private final Shell shell;

  @Option(names = "--json", order = 2, description = "Print JSON, for scripts.")
  private boolean json;

  public Output(Shell shell) {
    this.shell = shell;
  }

  public boolean isJson() {
    return json;
  }

  public void print(JsonNode result, Runnable forPeople) {
    if (json) {
      shell.print(result);
    } else {
      forPeople.run();
    }
  }
}
