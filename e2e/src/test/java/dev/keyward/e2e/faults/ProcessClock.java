package dev.keyward.e2e.faults;

import dev.keyward.e2e.fixture.WallClock;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;

/** The wall clock of a process that was started with {@link #faked}. */
final class ProcessClock implements NodeClock {
  /** libfaketime reads the file again in each new second. */
  private static final Duration NOTICE = Duration.ofMillis(1_100);

  final WallClock faked = new WallClock(Duration.ZERO);

  /**
   * libfaketime names shared memory after each process, and a killed one leaves it behind. This
   * drops the names for this JVM's running children, which no longer need them.
   */
  static void unlinkSharedMemory() {
    for (ProcessHandle child : ProcessHandle.current().children().toList()) {
      for (String name : List.of("faketime_shm_", "sem.faketime_sem_")) {
        try {
          Files.deleteIfExists(Path.of("/dev/shm", name + child.pid()));
        } catch (IOException e) {
          throw new UncheckedIOException(e);
        }
      }
    }
  }

  @Override
  public void setError(Duration error) {
    faked.set(error);
    Waits.pass(NOTICE);
  }
}
