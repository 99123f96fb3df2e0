package dev.keyward.keyservice.proofs;

import static org.assertj.core.api.Assertions.assertThat;

import java.time.Duration;
import java.util.List;
import java.util.UUID;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class PublishingBudgetTest {
  private long nanos;
  private final PublishingBudget budget = new PublishingBudget(() -> nanos);

  private long allowedReplays() {
    return IntStream.range(0, 1_000).filter(i -> budget.allows(new UUID(0, i))).count();
  }

  @Test
  void replaysShareAnAllowanceForEachMinute() {
    assertThat(allowedReplays()).isEqualTo(PublishingBudget.REPEATS_PER_MINUTE);
    nanos += Duration.ofSeconds(59).toNanos();
    assertThat(allowedReplays()).isZero();
    nanos += Duration.ofSeconds(1).toNanos();
    assertThat(allowedReplays()).isEqualTo(PublishingBudget.REPEATS_PER_MINUTE);
  }

  @Test
  void newProofPassesUntilItIsPublishedHoweverManyReplaysCame() {
    UUID key = new UUID(1, 1);
    allowedReplays();
    budget.gainedProof(key);

    assertThat(budget.allows(key)).isTrue();
    assertThat(budget.allows(key)).as("after a failed try").isTrue();
    budget.published(List.of(key));
    assertThat(budget.allows(key)).isFalse();
  }
}
