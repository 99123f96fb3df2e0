package dev.keyward.cli.signing;

import dev.keyward.cli.shell.DataFiles;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The signing key file of a local {@code up}, for a command that names no other. */
final class LocalFile {
  @Option(
      names = "--data-dir",
      paramLabel = "DIR",
      description = "The data directory of a local `up`. Default: .keyward.")
  private Path dataDir = Path.of(DataFiles.DEFAULT_DIRECTORY);

  Path unless(@Nullable Path given) {
    return given != null ? given : dataDir.resolve(DataFiles.SIGNING_KEYS);
  }
}
