package dev.keyward.cli.transfer;

import dev.keyward.cli.api.Connection;
import dev.keyward.cli.shell.Exit;
import dev.keyward.cli.shell.Failure;
import dev.keyward.cli.shell.Output;
import dev.keyward.cli.shell.Shell;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** {@code keyward keys import}. */
@Command(
    name = "import",
    description = {
      "Add keys from JSON Lines, a JSON array or CSV.",
      "A record needs id, name and an argon2 hash. A key that exists is never overwritten or"
          + " revived, so the import is safe to run again."
    },
    footer = {"", "  keyward keys import --dry-run keys.csv --column customer=owner"})
public final class ImportCommand implements Callable<Integer> {
  private final Shell shell;

  @Parameters(paramLabel = "FILE", description = "The records, or - for standard input.")
  private Path file = Path.of("-");

  @Option(names = "--dry-run", description = "Check every record and store nothing.")
  private boolean dryRun;

  @Mixin private final Dialect dialect = new Dialect();
  @Mixin private final Output output;
  @Mixin private final Connection connection;

  ImportCommand(Shell shell) {
    this.shell = shell;
    output = new Output(shell);
    connection = new Connection(shell);
  }

  @Override
  public Integer call() {
    ImportReport report = new ImportReport(shell, dryRun);
    Notes notes = new Notes(shell::note);
    Upload upload = new Upload(connection.admin(), dryRun, report, notes);
    try {
      try {
        read(upload, notes);
      } finally {
        // Also when the file breaks off, so that every line before the break is accounted for.
        upload.flush();
      }
    } catch (Failure failure) {
      if (report.records() > 0) {
        output.print(report.toJson(false), () -> shell.print("Stopped early. " + report.summary()));
        shell.note("It is safe to run the import again.");
      }
      throw failure;
    }
    if (report.records() == 0) {
      // A failed export leaves an empty file, and restoring that is no success.
      throw new Failure(Exit.FAILED, "the file holds no records");
    }
    output.print(report.toJson(true), () -> shell.print(report.summary()));
    if (report.isPending()) {
      shell.note("Some keys are stored but will work only once Kafka is reached.");
    }
    return report.exit().code();
  }

  private void read(Upload upload, Notes notes) {
    try (InputStream in = file.toString().equals("-") ? shell.in() : Files.newInputStream(file)) {
      dialect.read(in, shell.clock().instant(), notes, upload);
    } catch (IOException e) {
      throw Failure.cannot("read " + file, e);
    }
  }
}
