package dev.keyward.verifier;

import static java.util.concurrent.TimeUnit.SECONDS;
import static org.assertj.core.api.Assertions.assertThat;

import dev.keyward.internal.events.RevocationEvent;
import dev.keyward.internal.key.Cutoff;
import dev.keyward.verifier.internal.TestClock;
import java.util.List;
import java.util.UUID;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.function.Consumer;
import org.junit.jupiter.api.Test;

class RevocationNoticesTest {
  @Test
  void aListenerThatFailsOrInterruptsItsThreadSilencesNoLaterNotice() throws InterruptedException {
    BlockingQueue<Long> heard = new LinkedBlockingQueue<>();
    Consumer<Revocation> faulty =
        revocation -> {
          Thread.currentThread().interrupt();
          throw new AssertionError("planted");
        };
    Consumer<Revocation> sound = revocation -> heard.add(revocation.beforeVersion());

    try (RevocationNotices notices =
        new RevocationNotices(List.of(faulty, sound), new TestClock())) {
      notices.start();
      for (long version = 2; version <= 4; version++) {
        Cutoff cutoff = new Cutoff(version, TestClock.START, "disabled", TestClock.START);
        notices.add(new RevocationEvent(new UUID(0, 1), cutoff));

        assertThat(heard.poll(30, SECONDS)).isEqualTo(version);
      }
    }
  }
}
