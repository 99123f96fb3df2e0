package dev.keyward.e2e.faults;

/** A key that the run holds, with what the run has been told about it. */
final class Key {
  final String id;
  final String secret;

  /** The latest token made from it, if any. */
  volatile String token;

  volatile boolean revokeSent;

  /** Whether a key service has said that the store has it revoked. */
  volatile boolean revoked;

  Key(String id, String secret) {
    this.id = id;
    this.secret = secret;
  }
}
