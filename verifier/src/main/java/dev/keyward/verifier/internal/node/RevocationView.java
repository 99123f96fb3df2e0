package dev.keyward.verifier.internal.node;

import dev.keyward.internal.events.GuardedTopic;
import dev.keyward.internal.events.RevocationEvent;
import dev.keyward.internal.key.Cutoff;
import dev.keyward.internal.key.Limits;
import java.time.Clock;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Consumer;

/** The revocations that could still match a live token. Any thread may read it. */
public final class RevocationView implements GuardedTopic.View<RevocationEvent> {
  private record Entry(List<Cutoff> cutoffs, Instant forgetAt) {}

  private final Map<UUID, Entry> entries = new ConcurrentHashMap<>();
  private final Clock clock;
  private final Consumer<RevocationEvent> onNew;

  public RevocationView(Clock clock, Consumer<RevocationEvent> onNew) {
    this.clock = clock;
    this.onNew = onNew;
  }

  public boolean kills(UUID keyId, long tokenVersion, Instant now) {
    Entry entry = entries.get(keyId);
    return entry != null
        && entry.cutoffs().stream().anyMatch(cutoff -> cutoff.kills(tokenVersion, now));
  }

  public int size() {
    return entries.size();
  }

  @Override
  public void apply(List<GuardedTopic.Logged<RevocationEvent>> events) {
    Instant now = clock.instant();
    for (GuardedTopic.Logged<RevocationEvent> logged : events) {
      RevocationEvent event = logged.event();
      // Tokens can be issued until a revocation is sent, which may be long after it was made.
      Instant sent = Instant.ofEpochMilli(logged.timestampMillis());
      Instant forgetAt = latest(sent, event.cutoff().issuedAt()).plus(Limits.REVOCATION_MEMORY);
      if (forgetAt.isAfter(now)) {
        remember(event, forgetAt);
      }
    }
  }

  private void remember(RevocationEvent event, Instant forgetAt) {
    Entry before = entries.get(event.keyId());
    Entry after =
        entries.merge(
            event.keyId(),
            new Entry(List.of(event.cutoff()), forgetAt),
            (old, added) ->
                new Entry(event.cutoff().addTo(old.cutoffs()), latest(old.forgetAt(), forgetAt)));
    if (before == null || !before.cutoffs().equals(after.cutoffs())) {
      onNew.accept(event);
    }
  }

  void forgetSpent() {
    Instant now = clock.instant();
    entries.values().removeIf(entry -> !entry.forgetAt().isAfter(now));
  }

  private static Instant latest(Instant a, Instant b) {
    return a.isAfter(b) ? a : b;
  }
}
