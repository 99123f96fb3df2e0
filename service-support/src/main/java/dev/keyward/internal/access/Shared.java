package dev.keyward.internal.access;

import java.util.concurrent.atomic.AtomicReferenceArray;
import org.jspecify.annotations.Nullable;

/** Lets equal values share one instance. Unlike an interner, it costs nothing for unique ones. */
final class Shared<T> {
  private static final int SLOTS = 1 << 14;

  private final AtomicReferenceArray<@Nullable T> recent = new AtomicReferenceArray<>(SLOTS);

  T share(T value) {
    int slot = Math.floorMod(value.hashCode(), SLOTS);
    T seen = recent.get(slot);
    if (seen != null && seen.equals(value)) {
      return seen;
    }
    recent.set(slot, value);
    return value;
  }
}
