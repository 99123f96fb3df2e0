package dev.keyward.keyservice.store;

import dev.keyward.internal.runtime.ExplainedException;
import org.springframework.stereotype.Component;

/**
 * Whether the store is known to hold all that the keys topic does. Until then it may be a restored
 * backup, in which a revoked key looks alive and version numbers would be handed out twice.
 */
@Component
public final class StoreReview {
  private volatile boolean passed;

  public void setPassed(boolean passed) {
    this.passed = passed;
  }

  /** Throws "cannot tell" unless the review has passed. */
  public void require() {
    if (!passed) {
      throw new ExplainedException("the store has not been compared with the keys topic yet");
    }
  }
}
