package dev.keyward.cli.fleet;

import com.fasterxml.jackson.databind.JsonNode;
import dev.keyward.cli.api.Connection;
import dev.keyward.cli.api.Listing;
import dev.keyward.cli.api.Route;
import dev.keyward.cli.shell.Json;
import dev.keyward.cli.shell.KeyIdArgument;
import dev.keyward.cli.shell.Shell;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** {@code keyward audit}. */
@Command(
    name = "audit",
    description = "Show who changed what, when and why, newest first.",
    footer = {"", "With --json, each entry also has the values before and after."})
public final class AuditCommand implements Runnable {
  @Option(
      names = "--key",
      paramLabel = "ID",
      converter = KeyIdArgument.class,
      description = "Only changes to this key.")
  private @Nullable String keyId;

  @Option(
      names = "--actor",
      paramLabel = "ACTOR",
      description =
          "Only changes by bootstrap, leak-report, system, or the admin key with this id.")
  private @Nullable String actor;

  @Mixin private final Listing listing;
  @Mixin private final Connection connection;

  AuditCommand(Shell shell) {
    listing = new Listing(shell);
    connection = new Connection(shell);
  }

  @Override
  public void run() {
    Route route = Route.admin("audit").with("keyId", keyId).with("actor", actor);
    listing.print(
        connection,
        route,
        AuditCommand::row,
        "AT",
        "BY",
        "ACTION",
        "ID",
        "NAME",
        "CHANGED",
        "REASON");
  }

  private static List<String> row(JsonNode entry) {
    return List.of(
        Json.time(entry, "at"),
        Json.text(entry, "actorName"),
        Json.text(entry, "action"),
        Json.text(entry, "keyId"),
        Json.text(entry, "keyName"),
        String.join(" ", entry.path("changes").propertyStream().map(Map.Entry::getKey).toList()),
        Json.text(entry, "reason"));
  }
}
