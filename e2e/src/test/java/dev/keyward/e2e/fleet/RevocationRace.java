package dev.keyward.e2e.fleet;

import static org.assertj.core.api.Assertions.assertThat;

import dev.keyward.e2e.fixture.Deployment;
import dev.keyward.e2e.fixture.IssuedKey;
import dev.keyward.e2e.fixture.KeyNode;
import dev.keyward.e2e.fixture.Reply;
import dev.keyward.e2e.fixture.TokenNode;
import java.util.ArrayList;
import java.util.List;
import java.util.Queue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Function;
import java.util.stream.IntStream;

/** Revokes keys through every key service while every node is being asked about those keys. */
final class RevocationRace {
  private static final int ADMINS = 4;

  private static final class Victim {
    final IssuedKey key;
    final String token;
    volatile boolean reportedEnforced;

    Victim(IssuedKey key, String token) {
      this.key = key;
      this.token = token;
    }
  }

  private record Check(String name, Function<Victim, Reply> ask) {}

  final AtomicInteger enforced = new AtomicInteger();
  final AtomicInteger confirmedByAll = new AtomicInteger();
  final AtomicInteger acceptedUnderLoad = new AtomicInteger();
  final Queue<String> acceptedAfterReport = new ConcurrentLinkedQueue<>();

  private final AtomicInteger checksAfterReport = new AtomicInteger();
  private final Deployment system;
  private final List<Check> checks = new ArrayList<>();
  private final List<Victim> victims = new CopyOnWriteArrayList<>();

  RevocationRace(Deployment system, Sample sample) {
    this.system = system;
    checks.add(new Check("token on the sample", victim -> sample.verify(victim.token)));
    for (TokenNode node : system.tokenServices()) {
      checks.add(new Check("token on " + node.name(), victim -> node.verify(victim.token)));
      checks.add(new Check("key on " + node.name(), victim -> node.exchange(victim.key.key())));
    }
  }

  void run(int revocations) {
    victims.add(newVictim(system.keyService()));
    try (Load load = new Load(checks.stream().map(this::onRecentVictims).toList())) {
      CompletableFuture.allOf(
              IntStream.range(0, ADMINS)
                  .mapToObj(admin -> revokeAsync(admin, revocations / ADMINS))
                  .toArray(CompletableFuture<?>[]::new))
          .join();
    }
  }

  private Runnable onRecentVictims(Check check) {
    return () -> {
      int newest = victims.size() - 1;
      int index = Math.max(0, newest - ThreadLocalRandom.current().nextInt(2 * ADMINS));
      if (accepts(check, victims.get(index))) {
        acceptedUnderLoad.incrementAndGet();
      }
    };
  }

  private CompletableFuture<Void> revokeAsync(int admin, int count) {
    KeyNode service = system.keyServices().get(admin % system.keyServices().size());
    return CompletableFuture.runAsync(
        () -> IntStream.range(0, count).forEach(i -> revokeOne(service)),
        task -> new Thread(task, "admin-" + admin).start());
  }

  private void revokeOne(KeyNode service) {
    Victim victim = newVictim(service);
    victims.add(victim);
    // Every node has accepted it, and so has it in its caches.
    for (Check check : checks) {
      if (!accepts(check, victim)) {
        Fleets.eventually().until(() -> accepts(check, victim));
      }
    }

    Reply report = service.revoke(victim.key.id());
    victim.reportedEnforced = true;

    checks.forEach(check -> accepts(check, victim));
    enforced.incrementAndGet();
    if (Fleets.nodes(report, "confirmed").containsAll(List.of("sample", "token-1", "token-2"))) {
      confirmedByAll.incrementAndGet();
    }
  }

  private Victim newVictim(KeyNode service) {
    IssuedKey key = service.createKey("victim");
    return new Victim(key, system.tokenService().token(key.key()));
  }

  private boolean accepts(Check check, Victim victim) {
    boolean beganAfterReport = victim.reportedEnforced;
    int status = check.ask().apply(victim).status();
    assertThat(status).as(check.name()).isIn(200, 401, 503);
    if (beganAfterReport) {
      checksAfterReport.incrementAndGet();
      if (status == 200) {
        acceptedAfterReport.add(check.name());
      }
    }
    return status == 200;
  }

  @Override
  public String toString() {
    return "%s revocations enforced, %s confirmed by all; %s of %s later checks accepted"
        .formatted(enforced, confirmedByAll, acceptedAfterReport.size(), checksAfterReport);
  }
}
