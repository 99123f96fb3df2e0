package dev.keyward.e2e.faults;

import dev.keyward.cli.embedded.Loopback;
import dev.keyward.e2e.fixture.ChildProcess;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** A Kafka cluster of processes. The brokers and most clients use links that can be cut. */
final class Brokers implements AutoCloseable {
  /** Each is a listener on every broker, advertised at the address of a proxy. */
  enum Link {
    ADMINS,
    TOKENS,
    LIBRARY,
    /** Replication. */
    PEERS,
    /** The metadata quorum, and the brokers' heartbeats. */
    CONTROLLER
  }

  /** A broker's client ids hold its own id first: "2", "raft-client-2", "broker-2-fetcher-0". */
  private static final Pattern BROKER_ID = Pattern.compile("\\d+");

  private final Path directory;
  private final List<String> direct = new ArrayList<>();
  private final List<ProcessClock> clocks = new ArrayList<>();
  private final Map<Link, List<TcpProxy>> proxies = new EnumMap<>(Link.class);
  private final List<ChildProcess> processes = new ArrayList<>();

  /** Picks the addresses. Nothing runs before {@link #launch}. */
  Brokers(Path directory, int count) {
    this.directory = directory;
    for (int i = 0; i < count; i++) {
      direct.add(Loopback.HOST + ":" + Loopback.freePort());
      clocks.add(new ProcessClock());
    }
    for (Link link : Link.values()) {
      proxies.put(link, Stream.generate(TcpProxy::new).limit(count).toList());
    }
  }

  int count() {
    return direct.size();
  }

  String bootstrap() {
    return String.join(",", direct);
  }

  String bootstrap(Link link) {
    return proxies.get(link).stream().map(TcpProxy::address).collect(Collectors.joining(","));
  }

  void set(Link link, TcpProxy.State state) {
    proxies.get(link).forEach(proxy -> proxy.set(state));
  }

  String bootstrapWithout(int id) {
    return direct.stream()
        .filter(address -> !address.equals(direct.get(id - 1)))
        .collect(Collectors.joining(","));
  }

  String address(Link link, int id) {
    return proxies.get(link).get(id - 1).address();
  }

  void set(Link link, int id, TcpProxy.State state) {
    proxies.get(link).get(id - 1).set(state);
  }

  /** Nothing passes between this broker and the others, either way. Its clients still reach it. */
  void cutOffFromPeers(int id) {
    for (Link link : List.of(Link.PEERS, Link.CONTROLLER)) {
      for (int target = 1; target <= count(); target++) {
        boolean inbound = target == id;
        proxies
            .get(link)
            .get(target - 1)
            .set(TcpProxy.State.SILENT, clientId -> isFrom(id, clientId) != inbound);
      }
    }
  }

  void rejoinPeers() {
    set(Link.PEERS, TcpProxy.State.OPEN);
    set(Link.CONTROLLER, TcpProxy.State.OPEN);
  }

  static boolean isFrom(int id, String clientId) {
    Matcher number = BROKER_ID.matcher(clientId);
    return number.find() && number.group().equals(Integer.toString(id));
  }

  NodeClock clock(int id) {
    return clocks.get(id - 1);
  }

  /** The broker with this {@code node.id}, from 1. */
  ChildProcess process(int id) {
    return processes.get(id - 1);
  }

  List<ChildProcess> processes() {
    return processes;
  }

  /** Starts the broker, for the first time or again. First starts must be in order of id. */
  ChildProcess launch(int id) {
    if (id <= processes.size()) {
      process(id).restart();
    } else {
      processes.add(
          ChildProcess.start(
              directory.resolve("broker-" + id + ".log"),
              ChildProcess.javaMain(BrokerMain.class, List.of(), arguments(id)),
              clocks.get(id - 1).faked.environment()));
    }
    return process(id);
  }

  private List<String> arguments(int id) {
    String plain = "PLAINTEXT://" + direct.get(id - 1);
    StringBuilder listeners = new StringBuilder(plain);
    StringBuilder advertised = new StringBuilder(plain);
    StringBuilder protocols = new StringBuilder("PLAINTEXT:PLAINTEXT");
    proxies.forEach(
        (link, ofLink) -> {
          listeners.append("," + link + "://" + ofLink.get(id - 1).target());
          advertised.append("," + link + "://" + ofLink.get(id - 1).address());
          protocols.append("," + link + ":PLAINTEXT");
        });
    String voters =
        IntStream.range(0, count())
            .mapToObj(i -> (i + 1) + "@" + address(Link.CONTROLLER, i + 1))
            .collect(Collectors.joining(","));
    return List.of(
        directory.resolve("broker-" + id).toString(),
        "node.id=" + id,
        "controller.quorum.voters=" + voters,
        "listeners=" + listeners,
        "advertised.listeners=" + advertised,
        "listener.security.protocol.map=" + protocols,
        "inter.broker.listener.name=" + Link.PEERS,
        "default.replication.factor=" + count(),
        "offsets.topic.replication.factor=" + count(),
        "num.network.threads=1",
        "log.retention.check.interval.ms=1000",
        "log.initial.task.delay.ms=1000",
        "log.cleaner.backoff.ms=500");
  }

  @Override
  public void close() throws IOException {
    processes.forEach(ChildProcess::close);
    for (List<TcpProxy> ofLink : proxies.values()) {
      for (TcpProxy proxy : ofLink) {
        proxy.close();
      }
    }
  }
}
