package dev.keyward.tokenservice.keys;

import dev.keyward.internal.access.KeyEntry;
import dev.keyward.internal.events.GuardedTopic;
import dev.keyward.internal.events.KeyEvent;
import dev.keyward.internal.key.KeyState;
import dev.keyward.internal.key.KeyStatus;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;

/** The latest state of every key. One thread writes it; any may read. */
final class KeyView implements GuardedTopic.View<KeyEvent> {
  private Map<UUID, KeyEntry> written = new ConcurrentHashMap<>();

  /** Empty while the topic is read anew, so that no check sees a key at an old version. */
  private volatile Map<UUID, KeyEntry> visible = Map.of();

  @Nullable KeyEntry find(UUID id) {
    return visible.get(id);
  }

  int size() {
    return visible.size();
  }

  @Override
  public void apply(List<GuardedTopic.Logged<KeyEvent>> events) {
    for (GuardedTopic.Logged<KeyEvent> logged : events) {
      KeyState key = logged.event().key();
      KeyEntry known = written.get(key.id());
      if (known == null || key.supersedes(known.status(), known.version())) {
        written.put(key.id(), KeyEntry.of(key, known));
      }
    }
  }

  /**
   * A key that the new topic lacks could no longer be revoked, so it must go. Revoked keys stay:
   * the new topic may come from an older backup.
   */
  @Override
  public void restart() {
    visible = Map.of();
    Map<UUID, KeyEntry> revoked = new ConcurrentHashMap<>();
    written.values().stream()
        .filter(entry -> entry.status() == KeyStatus.REVOKED)
        .forEach(entry -> revoked.put(entry.id(), entry));
    written = revoked;
  }

  @Override
  public void completed() {
    visible = written;
  }
}
