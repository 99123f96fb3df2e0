package dev.keyward.e2e.faults;

import dev.keyward.e2e.faults.Op.Kind;
import dev.keyward.e2e.faults.Op.Outcome;
import dev.keyward.e2e.fixture.Http;
import dev.keyward.e2e.fixture.KeyNode;
import dev.keyward.e2e.fixture.Reply;
import dev.keyward.verifier.Verification;
import java.io.UncheckedIOException;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Random;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Function;
import java.util.function.Supplier;

/** Makes every request of a run, and records each in the history. Any thread may use it. */
final class Client {
  private static final Duration TIMEOUT = Duration.ofSeconds(60);
  private static final int RECENT = 8;

  private final Cluster cluster;
  private final History history;
  private final LeakSearch leaks;
  private final Map<String, Http> nodes = new HashMap<>();
  private final List<Key> keys = new CopyOnWriteArrayList<>();
  private final List<Key> revoked = new CopyOnWriteArrayList<>();
  private final Set<Key> changed = ConcurrentHashMap.newKeySet();
  private final AtomicLong updates = new AtomicLong();
  private final AtomicLong checks = new AtomicLong();

  Client(Cluster cluster, History history, LeakSearch leaks) {
    this.cluster = cluster;
    this.history = history;
    this.leaks = leaks;
    cluster.services().forEach(node -> nodes.put(node.name(), node.http().timeout(TIMEOUT)));
  }

  List<Key> keys() {
    return keys;
  }

  /** The keys that someone has tried to change since the last call. */
  List<Key> takeChanged() {
    List<Key> taken = List.copyOf(changed);
    taken.forEach(changed::remove);
    return taken;
  }

  /** Any key, but mostly one just made or just revoked, where a wrong answer is likeliest. */
  Optional<Key> pick(Random random) {
    int choice = random.nextInt(3);
    List<Key> from = choice == 0 ? revoked : keys;
    int size = from.size();
    int span = choice == 2 ? size : Math.min(size, RECENT);
    return size == 0 ? Optional.empty() : Optional.of(from.get(size - 1 - random.nextInt(span)));
  }

  Optional<Key> create(KeyNode node) {
    var fields = Map.of("name", "under fault", "scopes", List.of("keyward:read"));
    long start = history.now();
    Optional<Reply> reply = send(() -> admin(node).post("/api/v1/keys", fields));
    Optional<Key> key =
        reply.filter(Client::succeeded).map(r -> new Key(r.text("/id"), r.text("/key")));
    key.ifPresent(changed::add);
    record(Kind.CREATE, node.name(), key.map(made -> made.id).orElse(""), reply, start);
    key.ifPresent(
        made -> {
          leaks.addKey(made.secret);
          keys.add(made);
        });
    return key;
  }

  Op update(KeyNode node, Key key) {
    var patch = Map.of("metadata", Map.of("update", "number " + updates.incrementAndGet()));
    return change(Kind.UPDATE, node, key, http -> http.patch(path(key), patch));
  }

  Op enable(KeyNode node, Key key) {
    return change(Kind.ENABLE, node, key, http -> http.post(path(key) + "/enable"));
  }

  Op revoke(KeyNode node, Key key) {
    key.revokeSent = true;
    return change(Kind.REVOKE, node, key, http -> http.post(path(key) + "/revoke?waitSeconds=5"));
  }

  Op read(KeyNode node, Key key) {
    return ask(Kind.READ, node, key, http -> http.get(path(key)));
  }

  /** A {@code VERIFY} needs a key that has a token. */
  Outcome check(Checkpoint at, Key key) {
    long start = history.now();
    if (at.node().equals(Cluster.LIBRARY)) {
      Outcome outcome = outcome(cluster.library.verify(key.token));
      return history.add(at.kind(), at.node(), key.id, outcome, 0, start).outcome();
    }
    Optional<Reply> reply = send(() -> present(at, key));
    if (at.kind() == Kind.EXCHANGE && reply.filter(Client::succeeded).isPresent()) {
      String token = reply.get().text(reply.get().json().has("token") ? "/token" : "/access_token");
      leaks.addToken(token);
      key.token = token;
    }
    return record(at.kind(), at.node(), key.id, reply, start).outcome();
  }

  /** Each kind of check at a token service has two routes, which take turns. */
  private Reply present(Checkpoint at, Key key) {
    Http http = nodes.get(at.node());
    boolean otherRoute = checks.incrementAndGet() % 2 == 0;
    return switch (at.kind()) {
      case EXCHANGE ->
          otherRoute
              ? http.form(
                  "/oauth2/token",
                  "grant_type",
                  "client_credentials",
                  "client_id",
                  key.id,
                  "client_secret",
                  key.secret)
              : http.form("/api/v0/auth", "secret", key.secret);
      case VERIFY ->
          otherRoute
              ? http.bearer(key.token).get("/check")
              : http.header("x-auth", key.token).get("/api/v0/secret");
      default -> http.bearer(key.secret).get("/api/v1/me");
    };
  }

  private Op change(Kind kind, KeyNode node, Key key, Function<Http, Reply> request) {
    changed.add(key);
    return ask(kind, node, key, request);
  }

  private Op ask(Kind kind, KeyNode node, Key key, Function<Http, Reply> request) {
    long start = history.now();
    Op op = record(kind, node.name(), key.id, send(() -> request.apply(admin(node))), start);
    if (op.is(Kind.READ, Outcome.REVOKED) || (kind == Kind.REVOKE && op.acknowledged())) {
      if (!key.revoked) {
        revoked.add(key);
      }
      key.revoked = true;
    }
    return op;
  }

  private Op record(Kind kind, String node, String key, Optional<Reply> reply, long start) {
    Outcome outcome = reply.map(answer -> outcome(kind, answer)).orElse(Outcome.NO_ANSWER);
    long version =
        reply
            .filter(answer -> !kind.isCheck() && succeeded(answer))
            .map(answer -> Long.parseLong(answer.text("/version")))
            .orElse(0L);
    return history.add(kind, node, key, outcome, version, start);
  }

  private static Outcome outcome(Kind kind, Reply reply) {
    if (reply.status() == 503 && reply.header("Retry-After") != null) {
      return Outcome.UNAVAILABLE;
    }
    if (kind.isCheck()) {
      return switch (reply.status()) {
        case 200 -> Outcome.ACCEPTED;
        case 401 -> Outcome.REFUSED;
        default -> Outcome.UNEXPECTED;
      };
    }
    if (succeeded(reply)) {
      String state = reply.text(kind == Kind.READ ? "/status" : "/propagation/state");
      return Outcome.valueOf(state.toUpperCase(Locale.ROOT));
    }
    return switch (reply.status()) {
      case 404 -> Outcome.MISSING;
      case 409 -> Outcome.REVOKED;
      default -> Outcome.UNEXPECTED;
    };
  }

  private static Outcome outcome(Verification answer) {
    if (answer instanceof Verification.Accepted) {
      return Outcome.ACCEPTED;
    }
    return answer instanceof Verification.Refused ? Outcome.REFUSED : Outcome.UNAVAILABLE;
  }

  private Optional<Reply> send(Supplier<Reply> request) {
    try {
      Reply reply = request.get();
      if (!succeeded(reply)) {
        leaks.addError(reply);
      }
      return Optional.of(reply);
    } catch (UncheckedIOException e) {
      return Optional.empty();
    }
  }

  private Http admin(KeyNode node) {
    return nodes.get(node.name()).bearer(cluster.deployment.adminToken());
  }

  private static boolean succeeded(Reply reply) {
    return reply.status() / 100 == 2;
  }

  private static String path(Key key) {
    return "/api/v1/keys/" + key.id;
  }
}
