package dev.keyward.cli.fleet;

import com.fasterxml.jackson.databind.JsonNode;
import dev.keyward.cli.api.Connection;
import dev.keyward.cli.api.Route;
import dev.keyward.cli.shell.Durations;
import dev.keyward.cli.shell.Json;
import dev.keyward.cli.shell.Output;
import dev.keyward.cli.shell.Shell;
import dev.keyward.cli.shell.Table;
import java.util.List;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** {@code keyward nodes}. */
@Command(name = "nodes", description = "Show each verifier and how current it is, or forget one.")
public final class NodesCommand implements Runnable {
  private final Shell shell;

  @Option(
      names = "--forget",
      paramLabel = "ID",
      description =
          "Stop waiting for a node that you know is dead. If it is only cut off, it may accept"
              + " keys whose revocation is reported as enforced.")
  private @Nullable String forget;

  @Option(
      names = {"-y", "--yes"},
      description = "Do not ask before forgetting. Only a terminal is ever asked.")
  private boolean yes;

  @Mixin private final Output output;
  @Mixin private final Connection connection;

  NodesCommand(Shell shell) {
    this.shell = shell;
    output = new Output(shell);
    connection = new Connection(shell);
  }

  @Override
  public void run() {
    if (forget != null) {
      forget(forget);
    } else {
      JsonNode fleet = connection.admin().get(Route.admin("nodes"));
      output.print(fleet, () -> printTable(fleet.path("items")));
    }
  }

  private void forget(String id) {
    if (!yes) {
      shell.confirm("Revocations will no longer wait for " + id + ". Is it certainly dead?");
    }
    connection.admin().delete(Route.admin("nodes", id));
    output.print(Json.object().put("forgotten", id), () -> shell.print("Forgot " + id + "."));
  }

  private void printTable(JsonNode nodes) {
    if (nodes.isEmpty()) {
      shell.note("No verifier has announced itself.");
      return;
    }
    Table table = new Table(shell::print, "ID", "ROLE", "STATE", "LAG", "LAST SEEN", "WHEN STALE");
    for (JsonNode node : nodes) {
      table.add(
          List.of(
              Json.text(node, "id"),
              Json.text(node, "role"),
              Json.text(node, "state"),
              Json.text(node, "lag"),
              Durations.format(node.path("lastSeenSecondsAgo").asLong()) + " ago",
              Json.text(node, "onStale")
                  + " after "
                  + Durations.format(node.path("maxStalenessSeconds").asLong())));
    }
    table.flush();
  }
}
