package dev.keyward.cli.local;

import java.io.PrintWriter;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import org.slf4j.LoggerFactory;

/** Owns what a command starts, and closes it in reverse order at the end or at Ctrl-C. */
final class Lifetime {
  private static final int STOP_LIMIT_SECONDS = 60;

  private final Deque<AutoCloseable> started = new ArrayDeque<>();
  private final CompletableFuture<Boolean> stopRequested = new CompletableFuture<>();
  private final CompletableFuture<Boolean> stopped = new CompletableFuture<>();

  private Lifetime() {}

  /** Runs the command on this thread and returns its exit code. */
  static int run(PrintWriter err, Consumer<Lifetime> command) {
    Lifetime lifetime = new Lifetime();
    Runtime.getRuntime().addShutdownHook(new Thread(lifetime::stopAndWait, "keyward-stop"));
    try {
      command.accept(lifetime);
      return 0;
    } catch (LocalFailure e) {
      err.println("keyward: " + e.getMessage());
      err.flush();
      return 1;
    } catch (Stopping e) {
      return 0;
    } finally {
      lifetime.closeAll();
    }
  }

  /** The attempt reads like "start Kafka". */
  <T extends AutoCloseable> T start(String attempt, Callable<T> starter) {
    throwIfStopping();
    try {
      T part = starter.call();
      started.push(part);
      return part;
    } catch (LocalFailure e) {
      throw e;
    } catch (Exception e) {
      throw new LocalFailure(attempt, e);
    }
  }

  void atEnd(AutoCloseable action) {
    started.push(action);
  }

  /** Unwinds the command if a signal has asked for the end. */
  void throwIfStopping() {
    if (stopRequested.isDone()) {
      throw new Stopping();
    }
  }

  void awaitStopRequest() {
    stopRequested.join();
  }

  /** Acknowledged writes are already on disk, so giving up on a stuck part loses nothing. */
  private void stopAndWait() {
    stopRequested.complete(true);
    stopped.completeOnTimeout(false, STOP_LIMIT_SECONDS, TimeUnit.SECONDS).join();
  }

  private void closeAll() {
    while (!started.isEmpty()) {
      try {
        started.pop().close();
      } catch (Exception e) {
        LoggerFactory.getLogger(Lifetime.class).warn("A part did not stop cleanly", e);
      }
    }
    stopped.complete(true);
  }

  private static final class Stopping extends RuntimeException {}
}
