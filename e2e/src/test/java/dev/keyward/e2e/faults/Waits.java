package dev.keyward.e2e.faults;

import static org.awaitility.Awaitility.await;

import java.time.Duration;
import java.util.concurrent.Callable;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Predicate;

/** Bounded waiting. */
final class Waits {
  /** What a broker or the store prints once it serves. */
  static final String SERVING = "serving clients";

  /** For a recovery or any one step of a fault. Generous, since the machine may be busy. */
  static final Duration LIMIT = Duration.ofSeconds(Long.getLong("faults.limit-seconds", 120));

  private Waits() {}

  static void until(String what, Callable<Boolean> condition) {
    until(what, condition, Boolean::booleanValue);
  }

  static <T> T until(String what, Callable<T> attempt, Predicate<? super T> wanted) {
    return await(what)
        .atMost(LIMIT)
        .pollDelay(Duration.ZERO)
        .pollInterval(Duration.ofMillis(100))
        .pollInSameThread()
        .dontCatchUncaughtExceptions()
        .until(attempt, wanted);
  }

  /** Paces load, or holds a fault for its drawn time. Never a way to wait for a result. */
  static void pass(Duration time) {
    long end = System.nanoTime() + time.toNanos();
    while (end - System.nanoTime() > 0 && !Thread.currentThread().isInterrupted()) {
      LockSupport.parkNanos(end - System.nanoTime());
    }
  }
}
