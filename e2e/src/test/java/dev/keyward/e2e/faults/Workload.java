package dev.keyward.e2e.faults;

import dev.keyward.e2e.faults.Op.Kind;
import dev.keyward.e2e.fixture.KeyNode;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.concurrent.locks.ReadWriteLock;
import java.util.concurrent.locks.ReentrantReadWriteLock;
import java.util.function.Supplier;

/**
 * Steady traffic: one admin for each key service, and one caller for each checkpoint. It never
 * repeats a change, so only the system itself can finish one that a fault has interrupted.
 */
final class Workload implements AutoCloseable {
  private static final Duration CHANGE_GAP = Duration.ofMillis(300);
  private static final Duration CHECK_GAP = Duration.ofMillis(30);
  private static final Duration SIGN_IN_GAP = Duration.ofMillis(100);

  private final Client client;
  private final ExecutorService threads = Executors.newCachedThreadPool();
  private final List<Future<?>> loops = new ArrayList<>();
  private final ReadWriteLock changing = new ReentrantReadWriteLock(true);
  private final List<Key> live = new CopyOnWriteArrayList<>();
  private volatile boolean stopped;

  Workload(Cluster cluster, Client client, long seed) {
    this.client = client;
    Random seeds = new Random(seed);
    for (KeyNode node : cluster.keyServices()) {
      Random random = new Random(seeds.nextLong());
      repeat(CHANGE_GAP, () -> changeUnlessPaused(node, random));
    }
    for (Checkpoint at : cluster.checker().checkpoints()) {
      Random random = new Random(seeds.nextLong());
      repeat(
          at.kind() == Kind.SIGN_IN ? SIGN_IN_GAP : CHECK_GAP,
          () ->
              client
                  .pick(random)
                  .filter(key -> at.kind() != Kind.VERIFY || key.token != null)
                  .ifPresent(key -> client.check(at, key)));
    }
  }

  /** Runs the action while no change is under way. Checks go on. */
  void withoutChanges(Runnable action) {
    changing.writeLock().lock();
    try {
      action.run();
    } finally {
      changing.writeLock().unlock();
    }
  }

  <T> CompletableFuture<T> inBackground(Supplier<T> request) {
    return CompletableFuture.supplyAsync(request, threads);
  }

  private void changeUnlessPaused(KeyNode node, Random random) {
    changing.readLock().lock();
    try {
      change(node, random);
    } finally {
      changing.readLock().unlock();
    }
  }

  private void change(KeyNode node, Random random) {
    List<Key> candidates = List.copyOf(live);
    int choice = random.nextInt(10);
    if (candidates.size() < 4 || choice < 4) {
      client.create(node).ifPresent(live::add);
      return;
    }
    Key key = candidates.get(random.nextInt(candidates.size()));
    if (choice < 7) {
      client.update(node, key);
    } else if (live.remove(key)) {
      client.revoke(node, key);
    }
  }

  private void repeat(Duration gap, Runnable step) {
    loops.add(
        threads.submit(
            () -> {
              while (!stopped) {
                step.run();
                Waits.pass(gap);
              }
            }));
  }

  /** Lets requests finish, and fails if a caller has died. */
  @Override
  public void close() throws InterruptedException, ExecutionException, TimeoutException {
    stopped = true;
    threads.shutdown();
    for (Future<?> loop : loops) {
      loop.get(Waits.LIMIT.toSeconds(), TimeUnit.SECONDS);
    }
  }
}
