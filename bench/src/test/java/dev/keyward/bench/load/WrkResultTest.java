package dev.keyward.bench.load;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import org.junit.jupiter.api.Test;

class WrkResultTest {
  private static final String OWN_REPORT =
      """
      Running 2s test @ http://127.0.0.1:4000
        1000 requests in 2.50s, 1.00MB read
        Non-2xx or 3xx responses: 100
      Requests/sec:    400.00
      """;

  @Test
  void countsOnlyCorrectRepliesOverTheTimeReallyTaken() {
    WrkResult result =
        WrkResult.parse(
            OWN_REPORT
                + "RESULT correct=900 refused=60 wrong=40 errors=2 micros=2500000 p50=1500 p99=20250\n");

    assertThat(result).isEqualTo(new WrkResult(900, 60, 42, 2.5, 1.5, 20.25));
    assertThat(result.correctPerSecond()).isEqualTo(360);
  }

  @Test
  void neverFallsBackOnWrksOwnRate() {
    assertThatThrownBy(() -> WrkResult.parse(OWN_REPORT)).hasMessageContaining("no result");
  }
}
