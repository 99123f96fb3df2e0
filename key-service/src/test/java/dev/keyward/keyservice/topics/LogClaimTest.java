package dev.keyward.keyservice.topics;

import static org.assertj.core.api.Assertions.assertThat;

import dev.keyward.keyservice.store.Checkpoints.Claim;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.atomic.AtomicReference;
import org.jspecify.annotations.Nullable;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

class LogClaimTest {
  private final AtomicReference<@Nullable Claim> stored = new AtomicReference<>();
  private final AtomicLong nanos = new AtomicLong();
  private final LogClaim first = service("a", "");

  private LogClaim service(String prefix, String previousPrefix) {
    return new LogClaim(prefix, previousPrefix, stored::compareAndSet, nanos::get);
  }

  private Optional<String> hold(LogClaim service, String... topicIds) {
    return service.hold(stored.get(), List.of(topicIds));
  }

  private void pass(int seconds) {
    nanos.addAndGet(Duration.ofSeconds(seconds).toNanos());
  }

  @BeforeEach
  void claim() {
    assertThat(hold(first, "K", "R")).isEmpty();
  }

  @Test
  void anotherPrefixIsRefusedUntilTheMoveIsDeclared() {
    LogClaim stray = service("b", "");
    LogClaim moved = service("b", "a");
    assertThat(hold(stray, "X", "Y")).isPresent();
    assertThat(hold(moved, "X", "Y")).isPresent();

    pass(20);

    assertThat(hold(stray, "X", "Y").orElseThrow()).contains("prefix a", "topic-prefix is b");
    assertThat(hold(moved, "X", "Y")).isEmpty();
    assertThat(hold(first, "K", "R")).isPresent();
  }

  @Test
  void anotherKafkaIsRefusedWhileTheFirstIsInUse() {
    LogClaim stray = service("a", "");
    for (int second = 0; second < 100; second++) {
      pass(1);
      assertThat(hold(first, "K", "R")).isEmpty();
      assertThat(hold(stray, "X", "Y").orElseThrow()).contains("bootstrap-servers");
    }

    pass(20);

    assertThat(hold(stray, "X", "Y")).isEmpty();
  }

  @Test
  void topicsThatWereMadeAgainAreTakenAtOnce() {
    assertThat(hold(first, "K2", "R2")).isEmpty();
    assertThat(hold(service("a", ""), "K2", "R3")).isEmpty();
    assertThat(hold(first, "K2", "R3")).isEmpty();
  }

  @Test
  void losingTheRaceForTheClaimIsARefusal() {
    assertThat(service("b", "").hold(null, List.of("X", "Y"))).isPresent();
  }
}
