package dev.keyward.bench.scenario;

import static java.util.Objects.requireNonNull;

import dev.keyward.bench.load.Load;
import dev.keyward.bench.load.OAuthServer;
import dev.keyward.bench.process.HeapLogs;
import dev.keyward.bench.process.Server;
import dev.keyward.bench.report.Figure;
import dev.keyward.bench.report.Numbers;
import dev.keyward.bench.report.Row;
import dev.keyward.bench.report.Sample;
import dev.keyward.bench.report.Target;
import dev.keyward.bench.rig.BenchKey;
import dev.keyward.bench.rig.Broker;
import dev.keyward.bench.rig.Profile;
import dev.keyward.bench.rig.Rig;
import dev.keyward.bench.rig.Rounds.Side;
import dev.keyward.bench.rig.Settings;
import dev.keyward.internal.events.KeyEvent;
import dev.keyward.internal.events.TopicComplete;
import dev.keyward.internal.events.Topics;
import dev.keyward.internal.key.KeyState;
import dev.keyward.internal.log.Outgoing;
import dev.keyward.internal.log.TopicPosition;
import java.io.IOException;
import java.time.Instant;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Consumer;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.jspecify.annotations.Nullable;

/**
 * A token service with very many keys, beside one that has only those in use. Each has topics of
 * its own with no key service, which would copy every key into its store.
 */
final class Million {
  private static final Topics LARGE = new Topics("large");
  private static final Topics SMALL = new Topics("small");

  private final Rig rig;
  private final int many;
  private final List<BenchKey> known;
  private final Deque<Server> started = new ArrayDeque<>();

  Million(Rig rig) {
    this.rig = rig;
    this.many = rig.settings().manyKeys;
    this.known = BenchKey.cheapKeys(rig.settings().keys);
  }

  List<Row> run() throws Exception {
    fill(SMALL, known.size());
    fill(LARGE, many);
    // The first read warms the consumer's code and the page cache.
    rawRead();
    List<Figure> times =
        rig.rounds()
            .alternate(
                new Side("Raw read of the topic", "s", this::rawRead),
                new Side("Keyward", "s", this::restartLarge));
    Server large = started.element();
    Server small = rig.tokenService("million-small", SMALL, List.of());
    double bytesPerKey =
        (double) (liveBytes(large, many) - liveBytes(small, known.size())) / (many - known.size());

    Load onLarge = warm(large);
    Load onSmall = warm(small);
    int seconds = rig.settings().seconds;
    try (Profile profile = rig.profile("million", large)) {
      List<Figure> rates =
          rig.rounds()
              .alternate(
                  Side.throughput("Keyward", onLarge, seconds),
                  Side.throughput(
                      "With " + Numbers.format(known.size()) + " keys", onSmall, seconds));
      String keys = Numbers.format(many) + " keys: ";
      return List.of(
          new Row(
              keys + "heap for each key",
              new Figure("Keyward", "bytes", bytesPerKey),
              new Figure("Budget", "bytes", 500),
              Target.atMost(1)),
          new Row(keys + "from launch until ready", times.get(1), times.get(0), Target.atMost(5)),
          new Row(
              keys + "exchange of known keys", rates.get(0), rates.get(1), Target.atLeast(0.9)));
    }
  }

  /** Writes what a key service would have, with the known keys spread evenly among the rest. */
  private void fill(Topics topics, int count) throws Exception {
    Map<String, String> ids = rig.broker().createLikeOurs(topics);
    AtomicReference<@Nullable Exception> failure = new AtomicReference<>();
    try (KafkaProducer<byte[], byte[]> producer =
        rig.broker().producer(Map.of("batch.size", 512 * 1024, "linger.ms", 50))) {
      Consumer<Outgoing> send =
          record -> {
            var unused =
                producer.send(
                    record.toProducerRecord(), (sent, e) -> failure.compareAndSet(null, e));
          };
      int stride = count / known.size();
      for (int i = 0; i < count; i++) {
        KeyState key =
            i % stride == 0 && i / stride < known.size()
                ? known.get(i / stride).state()
                : BenchKey.unheld(known.size() + i);
        send.accept(new KeyEvent(KeyEvent.Change.CREATED, key).toRecord(topics));
      }
      producer.flush();
      for (String topic : List.of(topics.keys(), topics.revocations())) {
        TopicPosition start = new TopicPosition(requireNonNull(ids.get(topic)), Map.of(0, 0L));
        send.accept(new TopicComplete(start).toRecord(topic, Instant.now()));
      }
    }
    if (failure.get() != null) {
      throw new IllegalStateException("Kafka did not take every key", failure.get());
    }
  }

  private Sample rawRead() {
    // A service that still runs from the last round is idle, so it takes nothing from this.
    long start = System.nanoTime();
    try (KafkaConsumer<byte[], byte[]> consumer = rig.broker().consumer(List.of(LARGE.keys()))) {
      Broker.consume(consumer, many);
      return new Sample((System.nanoTime() - start) / 1e9);
    }
  }

  private Sample restartLarge() throws IOException, InterruptedException {
    if (!started.isEmpty()) {
      started.remove().process().close();
    }
    List<String> flags = rig.profileFlags("million-start", Settings.Profiled.TOKEN_SERVICE);
    long start = System.nanoTime();
    Server service = rig.tokenService("million-large", LARGE, flags);
    double seconds = (System.nanoTime() - start) / 1e9;
    started.add(service);
    return new Sample(seconds)
        .with(Sample.RESIDENT, service.process().residentMib())
        .with("cpuSeconds", service.process().cpu().toMillis() / 1e3);
  }

  private long liveBytes(Server service, int keys) throws IOException, InterruptedException {
    long held = Math.round(service.metric("keyward_view_keys"));
    if (held != keys) {
      throw new IllegalStateException("the service holds " + held + " keys, not " + keys);
    }
    return HeapLogs.liveBytes(rig.children().jcmd(service.process(), "GC.class_histogram"));
  }

  private Load warm(Server service) throws Exception {
    OAuthServer oauth = OAuthServer.keyward(service);
    List<String> clients = BenchKey.credentials(known);
    oauth.tokens(clients);
    Load load = rig.load(service, oauth.exchanges(clients));
    Load.warmUp(rig.settings().warmUp, load);
    return load;
  }
}
