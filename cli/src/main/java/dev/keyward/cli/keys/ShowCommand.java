package dev.keyward.cli.keys;

import com.fasterxml.jackson.databind.JsonNode;
import dev.keyward.cli.api.Connection;
import dev.keyward.cli.api.Route;
import dev.keyward.cli.shell.KeyIdArgument;
import dev.keyward.cli.shell.Output;
import dev.keyward.cli.shell.Shell;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Parameters;

@Command(name = "show", description = "Show a key's settings, status and use.")
final class ShowCommand implements Runnable {
  private final Shell shell;

  @Parameters(
      paramLabel = "ID",
      converter = KeyIdArgument.class,
      description = "The id of the key.")
  private String id = "";

  @Mixin private final Output output;
  @Mixin private final Connection connection;

  ShowCommand(Shell shell) {
    this.shell = shell;
    output = new Output(shell);
    connection = new Connection(shell);
  }

  @Override
  public void run() {
    JsonNode key = connection.admin().get(Route.admin("keys", id));
    output.print(key, () -> KeyText.details(key).forEach(shell::print));
  }
}
