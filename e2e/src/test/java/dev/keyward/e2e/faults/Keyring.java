package dev.keyward.e2e.faults;

import dev.keyward.e2e.faults.Op.Kind;
import java.util.List;
import java.util.Optional;
import java.util.Random;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CopyOnWriteArrayList;

/** The keys of a run. Any thread may use it. */
final class Keyring {
  private static final int RECENT = 10;

  private final List<Key> keys = new CopyOnWriteArrayList<>();
  private final List<Key> restricted = new CopyOnWriteArrayList<>();
  private final Set<Key> changed = ConcurrentHashMap.newKeySet();

  List<Key> all() {
    return List.copyOf(keys);
  }

  void add(Key key) {
    keys.add(key);
  }

  /** Called before the change is sent. */
  void trying(Kind change, Key key) {
    changed.add(key);
    key.tried.add(change);
    if (change.takesAccess()) {
      restricted.add(key);
    }
  }

  /** An audit that began while the change was under way may have missed it. */
  void finished(Key key) {
    changed.add(key);
  }

  /** The keys that someone has tried to change since the last call. */
  List<Key> takeChanged() {
    List<Key> taken = List.copyOf(changed);
    taken.forEach(changed::remove);
    return taken;
  }

  /** Any key, but mostly one just made or just restricted, where a wrong answer is likeliest. */
  Optional<Key> pick(Random random) {
    int choice = random.nextInt(4);
    List<Key> from = choice < 2 ? restricted : keys;
    int size = from.size();
    int span = choice == 3 ? size : Math.min(size, RECENT);
    return size == 0 ? Optional.empty() : Optional.of(from.get(size - 1 - random.nextInt(span)));
  }
}
