package dev.keyward.bench.process;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import org.junit.jupiter.api.Test;

class HeapLogsTest {
  @Test
  void addsWhatWasAllocatedBetweenCollections() {
    String log =
        """
        [9.0s][info][gc] GC(7) Pause Full (Diagnostic Command) 300M->90M(400M) 40.1ms
        [9.5s][info][gc] GC(8) Pause Young (Concurrent Start) (G1 Humongous Allocation) 218M->95M(400M) 2.0ms
        [9.5s][info][gc] GC(9) Concurrent Mark Cycle
        [9.9s][info][gc] GC(10) Pause Full (Diagnostic Command) 160M->90M(400M) 38.0ms
        """;

    assertThat(HeapLogs.allocatedMib(log)).isEqualTo(128 + 65);
  }

  @Test
  void doesNotTakeAnUnreadableLogForNoGarbage() {
    assertThatThrownBy(() -> HeapLogs.allocatedMib("GC(1) Garbage Collection 20M(1%)->8M(0%)"))
        .hasMessageContaining("fewer than two");
  }

  @Test
  void readsTheBytesOfAHistogramNotItsInstances() {
    assertThat(HeapLogs.liveBytes("   1:   10   240  [B\nTotal       9000     5000000000\n"))
        .isEqualTo(5_000_000_000L);
  }
}
