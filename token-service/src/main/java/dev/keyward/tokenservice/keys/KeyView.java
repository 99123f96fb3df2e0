package dev.keyward.tokenservice.keys;

import dev.keyward.internal.access.KeyEntry;
import dev.keyward.internal.events.GuardedTopic;
import dev.keyward.internal.key.KeyStatus;
import java.util.List;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/** The latest state of every key. One thread writes it; any may read. */
final class KeyView implements GuardedTopic.View<KeyEntry> {
  private KeyTable written = new KeyTable();

  /** Empty while the topic is read anew, so that no check sees a key at an old version. */
  private volatile KeyTable visible = new KeyTable();

  @Nullable KeyEntry find(UUID id) {
    PackedKey key = visible.get(id);
    return key == null ? null : key.unpack();
  }

  int size() {
    return visible.size();
  }

  @Override
  public void apply(List<GuardedTopic.Logged<KeyEntry>> events) {
    for (GuardedTopic.Logged<KeyEntry> logged : events) {
      KeyEntry key = logged.event();
      PackedKey known = written.get(key.id());
      written.put(new PackedKey(known == null ? key : merge(known.unpack(), key)));
    }
  }

  /** A key is published again, at the same version, when it has gained or renewed a proof. */
  private static KeyEntry merge(KeyEntry known, KeyEntry later) {
    if (later.status().supersedes(later.version(), known.status(), known.version())) {
      return later.orProofsFrom(known);
    }
    return later.version() == known.version()
        ? known.withoutProofs().orProofsFrom(later).orProofsFrom(known)
        : known.orProofsFrom(later);
  }

  /**
   * A key that the new topic lacks could no longer be revoked, so it must go. Revoked keys stay:
   * the new topic may come from an older backup.
   */
  @Override
  public void restart() {
    visible = new KeyTable();
    KeyTable revoked = new KeyTable();
    written.stream().filter(key -> key.status() == KeyStatus.REVOKED).forEach(revoked::put);
    written = revoked;
  }

  @Override
  public void completed() {
    visible = written;
  }
}
