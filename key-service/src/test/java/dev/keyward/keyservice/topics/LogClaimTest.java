package dev.keyward.keyservice.topics;

import static org.assertj.core.api.Assertions.assertThat;

import dev.keyward.keyservice.store.Checkpoints.Claim;
import java.time.Duration;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.atomic.AtomicReference;
import org.jspecify.annotations.Nullable;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

class LogClaimTest {
  private final AtomicReference<@Nullable Claim> stored = new AtomicReference<>();
  private final AtomicLong nanos = new AtomicLong();
  private final Set<String> checkpointed = new HashSet<>();
  private final LogClaim first = service("a", "");

  private LogClaim service(String prefix, String previousPrefix) {
    return new LogClaim(
        prefix, previousPrefix, stored::compareAndSet, () -> checkpointed, nanos::get);
  }

  private Optional<String> hold(LogClaim service, String... topicIds) {
    return service.hold(stored.get(), List.of(topicIds));
  }

  private void pass(int seconds) {
    nanos.addAndGet(Duration.ofSeconds(seconds).toNanos());
  }

  private void keepTrying(LogClaim service, int seconds) {
    for (int second = 0; second < seconds; second++) {
      assertThat(hold(service, "X", "Y")).isPresent();
      pass(1);
    }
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

    keepTrying(moved, 20);

    assertThat(hold(stray, "X", "Y").orElseThrow()).contains("prefix a", "topic-prefix is b");
    assertThat(hold(moved, "X", "Y")).isEmpty();
    assertThat(hold(first, "K", "R")).isPresent();
  }

  @Test
  void anotherKafkaIsRefusedWhileTheFirstIsInUse() {
    LogClaim stray = service("a", "");
    for (int second = 0; second < 100; second++) {
      pass(1);
      first.beat(stored.get());
      stray.beat(stored.get());
      assertThat(hold(stray, "X", "Y").orElseThrow()).contains("bootstrap-servers");
    }

    keepTrying(stray, 20);

    assertThat(hold(stray, "X", "Y")).isEmpty();
  }

  @Test
  void timeWithoutTheStoreDoesNotCountAsAbandonment() {
    LogClaim stray = service("a", "");
    keepTrying(stray, 10);

    pass(60);

    keepTrying(stray, 20);
    assertThat(hold(stray, "X", "Y")).isEmpty();
  }

  @Test
  void aDatabaseFromBeforeClaimsKeepsItsPrefix() {
    stored.set(null);
    checkpointed.add("a");

    assertThat(hold(service("b", ""), "X", "Y").orElseThrow()).contains("prefix a");
    assertThat(hold(service("a", ""), "K", "R")).isEmpty();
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
