package dev.keyward.cli.transfer;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.keyward.cli.shell.Json;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.time.Instant;
import java.util.function.Consumer;

/** Lets the fuzz tests reach this package's readers without a key service. */
public final class ImportReaders {
  private ImportReaders() {}

  /** Gives each record as the line that the command would send, and each problem as it shows it. */
  public static void read(byte[] file, Consumer<String> lines, Consumer<String> problems)
      throws IOException {
    Records records =
        new Records() {
          @Override
          public void accept(long line, ObjectNode record) {
            lines.accept(Json.forOutput(record));
          }

          @Override
          public void reject(Problem problem) {
            problems.accept(problem.toString());
          }
        };
    new Dialect()
        .read(
            new ByteArrayInputStream(file),
            Instant.parse("2030-01-01T00:00:00Z"),
            note -> {},
            records);
  }
}
