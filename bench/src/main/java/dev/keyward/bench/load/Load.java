package dev.keyward.bench.load;

import static java.util.Objects.requireNonNull;

import dev.keyward.bench.process.Child;
import dev.keyward.bench.process.Children;
import dev.keyward.bench.process.Server;
import dev.keyward.bench.report.Sample;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.concurrent.Callable;
import java.util.stream.Collectors;

/** Traffic for one server, ready for wrk. */
public final class Load {
  public static final int CONNECTIONS = 32;

  private static final Duration GRACE = Duration.ofMinutes(1);

  private final Children children;
  private final Server server;
  private final List<String> arguments;
  private final String name;

  public Load(Children children, Path directory, Server server, Traffic traffic)
      throws IOException {
    this.children = children;
    this.server = server;
    Path script = directory.resolve("load.lua");
    try (InputStream in = requireNonNull(Load.class.getResourceAsStream("/load.lua"))) {
      Files.write(script, in.readAllBytes());
    }
    Path requests = Files.createTempFile(directory, "wrk-", "");
    Files.writeString(
        requests,
        traffic.requests().stream()
            .map(request -> request.toHttp(server.port()) + "\f")
            .collect(Collectors.joining()));
    this.name = requests.getFileName().toString();
    this.arguments =
        List.of(
            "--script=" + script,
            server.url(),
            "--",
            requests.toString(),
            traffic.place().name().toLowerCase(Locale.ROOT),
            traffic.marker());
  }

  /** Starts wrk. The answer waits for its end. */
  public Callable<WrkResult> start(int connections, int seconds) throws IOException {
    List<String> command =
        new ArrayList<>(
            List.of("wrk", "-t1", "-c" + connections, "-d" + seconds + "s", "--timeout=10s"));
    command.addAll(arguments);
    Child wrk = children.start(name, command);
    return () -> WrkResult.parse(wrk.output(GRACE.plusSeconds(seconds)));
  }

  /** One round in which every request should succeed. */
  public Sample measure(int seconds) throws Exception {
    return measure(CONNECTIONS, seconds, /* withGuesses= */ false);
  }

  /** One round. With guesses among the requests, a 401 is not an error. */
  public Sample measure(int connections, int seconds, boolean withGuesses) throws Exception {
    Duration allBefore = children.cpu();
    Duration before = server.process().cpu();
    WrkResult result = start(connections, seconds).call();
    Duration cpu = server.process().cpu().minus(before);
    Duration others = children.cpu().minus(allBefore).minus(cpu);
    Sample sample =
        new Sample(result.correctPerSecond())
            .with(Sample.P50, result.p50Millis())
            .with(Sample.P99, result.p99Millis())
            .with(Sample.RESIDENT, server.process().residentMib())
            .with(Sample.ERRORS, (double) (result.failed() + (withGuesses ? 0 : result.refused())))
            .with("cpuMicrosPerReply", cpu.toNanos() / 1e3 / Math.max(1, result.correct()))
            .with("coresOfOtherServers", Math.max(0, others.toMillis()) / 1e3 / result.seconds());
    return withGuesses ? sample.with(Sample.GUESSES, result.refused() / result.seconds()) : sample;
  }

  /** Shares the time between several loads, in short turns so that the JIT sees them all. */
  public static void warmUp(int seconds, Load... loads) throws Exception {
    int turn = Math.max(1, Math.min(3, seconds / loads.length));
    for (int i = 0; i < loads.length || i * turn < seconds; i++) {
      loads[i % loads.length].start(CONNECTIONS, turn).call();
    }
  }
}
