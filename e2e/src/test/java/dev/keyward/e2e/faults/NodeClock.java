package dev.keyward.e2e.faults;

import java.time.Duration;

/** One node's wall clock. Its monotonic clock stays true. */
interface NodeClock {
  /** Returns once the node reads the true time plus this error. */
  void setError(Duration error);
}
