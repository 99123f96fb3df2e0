package dev.keyward.bench.rig;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import org.springframework.util.FileSystemUtils;

/** Where a run reads and writes, given the root of the checkout. */
public record Places(Path root) {
  public Path target() {
    return root.resolve("bench/target");
  }

  public Path results() {
    return target().resolve("results");
  }

  /** Kept until the next run. */
  public Path logs() {
    return target().resolve("logs");
  }

  /** Data and secrets, deleted when the run ends. */
  public Path work() {
    return target().resolve("work");
  }

  public void prepare() throws IOException {
    FileSystemUtils.deleteRecursively(logs());
    deleteWork();
    Files.createDirectories(results());
    Files.createDirectories(logs());
    Files.createDirectory(
        work(), PosixFilePermissions.asFileAttribute(PosixFilePermissions.fromString("rwx------")));
  }

  public void deleteWork() throws IOException {
    FileSystemUtils.deleteRecursively(work());
  }
}
