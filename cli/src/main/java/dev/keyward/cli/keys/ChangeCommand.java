package dev.keyward.cli.keys;

import com.fasterxml.jackson.databind.JsonNode;
import dev.keyward.cli.api.Connection;
import dev.keyward.cli.shell.Exit;
import dev.keyward.cli.shell.Json;
import dev.keyward.cli.shell.Output;
import dev.keyward.cli.shell.Shell;
import java.util.concurrent.Callable;
import picocli.CommandLine.Mixin;

/** What the commands that change a key have in common. */
abstract class ChangeCommand implements Callable<Integer> {
  final Shell shell;
  @Mixin final Confirmation confirmation;
  @Mixin final Output output;
  @Mixin final Connection connection;

  ChangeCommand(Shell shell) {
    this.shell = shell;
    confirmation = new Confirmation(shell);
    output = new Output(shell);
    connection = new Connection(shell);
  }

  /** Prints a changed key and returns the exit code. */
  final int finish(JsonNode key, String verb, Confirmation.Effect effect) {
    output.print(key, () -> shell.print(verb + " " + KeyText.title(key) + "."));
    int code = confirmation.report(key.path("propagation"), effect);
    return withHint(code, key);
  }

  /** As {@link #finish}, but standard output gets the new key alone, for a script to capture. */
  final int finishWithSecret(JsonNode key, String summary, Confirmation.Effect effect) {
    output.print(
        key,
        () -> {
          shell.note(summary);
          shell.note("Store this key now. It is not shown again:");
          shell.print(Json.text(key, "key"));
        });
    return withHint(confirmation.report(key.path("propagation"), effect), key);
  }

  private int withHint(int code, JsonNode key) {
    if (code == Exit.NOT_ENFORCED.code()) {
      shell.note("To go on waiting: keyward keys wait " + Json.text(key, "id"));
    }
    return code;
  }
}
