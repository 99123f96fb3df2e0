package dev.keyward.internal.access;

import dev.keyward.internal.key.StoredSecret;

/** What became of a presented key. "Cannot tell" is an error signal, which is answered 503. */
public sealed interface KeyCheck {
  /** The key is good, by this secret. */
  record Accepted(KeyEntry key, StoredSecret secret) implements KeyCheck {}

  /** The key must be refused. */
  record Refused(KeyRefusal reason) implements KeyCheck {}
}
