package dev.keyward.keyservice.leaks;

import static java.util.concurrent.TimeUnit.MILLISECONDS;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import java.net.InetAddress;
import java.time.Clock;
import java.util.HexFormat;
import java.util.Optional;

/** Allows each client so many reports a minute. An IPv6 client is its whole /64. */
final class ReportLimit {
  private record Window(long minute, int reports) {}

  private static final int PER_MINUTE = 30;
  private static final int MAX_CLIENTS = 10_000;
  private static final int NETWORK_BYTES = 8;

  private final Cache<String, Window> windows =
      Caffeine.newBuilder().maximumSize(MAX_CLIENTS).build();
  private final Clock clock;

  ReportLimit(Clock clock) {
    this.clock = clock;
  }

  /** Clients whose address is not known share one allowance. */
  boolean allows(Optional<InetAddress> client) {
    byte[] address = client.map(InetAddress::getAddress).orElse(new byte[0]);
    String network = HexFormat.of().formatHex(address, 0, Math.min(address.length, NETWORK_BYTES));
    long minute = MILLISECONDS.toMinutes(clock.millis());
    Window window =
        windows
            .asMap()
            .compute(
                network,
                (key, old) ->
                    new Window(
                        minute, old == null || old.minute() != minute ? 1 : old.reports() + 1));
    return window.reports() <= PER_MINUTE;
  }
}
