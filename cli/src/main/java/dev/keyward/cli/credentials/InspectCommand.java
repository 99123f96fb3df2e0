package dev.keyward.cli.credentials;

import dev.keyward.cli.shell.Output;
import dev.keyward.cli.shell.Secrets;
import dev.keyward.cli.shell.Shell;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** {@code keyward inspect}. */
@Command(
    name = "inspect",
    description = {
      "Say what the key or token on standard input is, offline.",
      "No signature or revocation is checked: `keyward explain` does that."
    })
public final class InspectCommand implements Runnable {
  private final Shell shell;

  @Option(names = "--file", paramLabel = "FILE", description = "Read it from this file instead.")
  private @Nullable Path file;

  @Mixin private final Output output;

  InspectCommand(Shell shell) {
    this.shell = shell;
    output = new Output(shell);
  }

  @Override
  public void run() {
    Inspection found =
        Inspection.of(Secrets.read(shell, file, "key or token"), shell.clock().instant());
    output.print(found.json(), () -> found.lines().forEach(shell::print));
  }
}
