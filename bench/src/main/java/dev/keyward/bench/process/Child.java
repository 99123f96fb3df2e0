package dev.keyward.bench.process;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.util.concurrent.TimeUnit.MILLISECONDS;
import static java.util.concurrent.TimeUnit.SECONDS;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.function.BooleanSupplier;
import java.util.stream.Stream;

/** A process that the benchmark started, with any that it started in turn. */
public final class Child implements AutoCloseable {
  private static final Duration START_LIMIT = Duration.ofMinutes(8);
  private static final long POLL_MILLIS = 100;
  private static final long STOP_SECONDS = 20;

  private final String name;
  private final Process process;
  private final Path log;

  Child(String name, Process process, Path log) {
    this.name = name;
    this.process = process;
    this.log = log;
  }

  public long pid() {
    return process.pid();
  }

  /** Waits for a condition, and fails early if the process ends. */
  public void await(BooleanSupplier ready) throws InterruptedException {
    long deadline = System.nanoTime() + START_LIMIT.toNanos();
    while (!ready.getAsBoolean()) {
      if (!process.isAlive() || System.nanoTime() - deadline > 0) {
        throw new IllegalStateException(name + " did not become ready; see " + log);
      }
      Thread.sleep(POLL_MILLIS);
    }
  }

  public boolean printed(String text) {
    try {
      return Files.readString(log, ISO_8859_1).contains(text);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /** Waits for a successful end, and gives all that the process printed. */
  public String output(Duration limit) throws IOException, InterruptedException {
    if (!process.waitFor(limit.toMillis(), MILLISECONDS) || process.exitValue() != 0) {
      close();
      throw new IllegalStateException(name + " failed; see " + log);
    }
    return Files.readString(log, ISO_8859_1);
  }

  /** User plus system time so far. The kernel counts it in steps of 10 ms. */
  public Duration cpu() {
    return tree().stream()
        .flatMap(each -> each.info().totalCpuDuration().stream())
        .reduce(Duration.ZERO, Duration::plus);
  }

  public double residentMib() throws IOException {
    long kib = 0;
    for (ProcessHandle each : tree()) {
      for (String line : Files.readAllLines(Path.of("/proc/" + each.pid() + "/status"))) {
        if (line.startsWith("VmRSS:")) {
          kib += Long.parseLong(line.replaceAll("\\D", ""));
        }
      }
    }
    return kib / 1024.0;
  }

  boolean alive() {
    return process.isAlive();
  }

  private List<ProcessHandle> tree() {
    return process.isAlive()
        ? Stream.concat(Stream.of(process.toHandle()), process.descendants()).toList()
        : List.of();
  }

  /** Asks the process to end, without waiting. */
  public void stop() {
    tree().forEach(ProcessHandle::destroy);
  }

  /** Gives it time to sign off first, since revocations would wait for a node that did not. */
  @Override
  public void close() {
    List<ProcessHandle> tree = tree();
    stop();
    try {
      process.waitFor(STOP_SECONDS, SECONDS);
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
    tree.forEach(ProcessHandle::destroyForcibly);
  }
}
