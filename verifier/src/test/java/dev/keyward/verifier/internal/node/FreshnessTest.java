package dev.keyward.verifier.internal.node;

import static org.assertj.core.api.Assertions.assertThat;

import dev.keyward.internal.events.OnStale;
import java.time.Duration;
import java.util.concurrent.atomic.AtomicLong;
import org.junit.jupiter.api.Test;

class FreshnessTest {
  private static final Duration LIMIT = Duration.ofSeconds(30);

  /** Starts just short of overflow, as a monotonic clock may. */
  private final AtomicLong nanos = new AtomicLong(Long.MAX_VALUE - 5);

  private Freshness freshness(OnStale onStale) {
    return new Freshness(LIMIT, onStale, nanos::get);
  }

  @Test
  void leaseRunsFromWhenItsProofBegan() {
    Freshness freshness = freshness(OnStale.REFUSE);
    Freshness.Attempt attempt = freshness.begin();
    nanos.addAndGet(LIMIT.toNanos() - 1);
    assertThat(freshness.serving()).isFalse();

    freshness.renew(attempt);
    assertThat(freshness.serving()).isTrue();

    nanos.incrementAndGet();
    assertThat(freshness.serving()).isFalse();
  }

  @Test
  void servingWhenStaleStillNeedsAFirstProofAndAWholeView() {
    Freshness freshness = freshness(OnStale.SERVE);
    assertThat(freshness.serving()).isFalse();

    freshness.renew(freshness.begin());
    nanos.addAndGet(LIMIT.multipliedBy(100).toNanos());
    assertThat(freshness.serving()).isTrue();

    freshness.revoke();
    assertThat(freshness.serving()).isFalse();
  }

  @Test
  void proofThatWasOvertakenByABreakOrACloseIsVoid() {
    Freshness freshness = freshness(OnStale.REFUSE);
    Freshness.Attempt beforeBreak = freshness.begin();
    freshness.revoke();
    freshness.renew(beforeBreak);
    assertThat(freshness.serving()).isFalse();

    Freshness.Attempt beforeClose = freshness.begin();
    freshness.close();
    freshness.renew(beforeClose);
    assertThat(freshness.serving()).isFalse();
  }
}
