package dev.keyward.cli.keys;

import static dev.keyward.cli.keys.Confirmation.Effect.MAY_TAKE_ACCESS;

import com.fasterxml.jackson.databind.JsonNode;
import dev.keyward.cli.api.Route;
import dev.keyward.cli.shell.Durations;
import dev.keyward.cli.shell.Json;
import dev.keyward.cli.shell.KeyIdArgument;
import dev.keyward.cli.shell.Shell;
import java.time.Duration;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
    name = "rotate",
    description = "Give a key a new secret. Standard output gets the new key alone, this once.")
final class RotateCommand extends ChangeCommand {
  @Parameters(
      paramLabel = "ID",
      converter = KeyIdArgument.class,
      description = "The id of the key.")
  private String id = "";

  @Option(
      names = "--grace",
      required = true,
      paramLabel = "DURATION",
      converter = Durations.class,
      description = "Required. How long the old secret and its tokens go on working: 0 to 30d.")
  private Duration grace = Duration.ZERO;

  @Option(names = "--reason", paramLabel = "TEXT", description = "Why, for the audit trail.")
  private @Nullable String reason;

  RotateCommand(Shell shell) {
    super(shell);
  }

  @Override
  public Integer call() {
    Route route = confirmation.addTo(Route.admin("keys", id, "rotate"), MAY_TAKE_ACCESS);
    JsonNode body = Json.object().put("graceSeconds", grace.toSeconds()).put("reason", reason);
    JsonNode key = connection.admin().post(route, body);
    String old = key.hasNonNull("previousSecret") ? KeyText.grace(key) : "has no grace period";
    String summary = "Rotated " + KeyText.title(key) + ". The old secret " + old + ".";
    int code = finishWithSecret(key, summary, MAY_TAKE_ACCESS);
    KeyText.newSecretCaveat(key).ifPresent(caveat -> shell.note("Warning: " + caveat));
    return code;
  }
}
