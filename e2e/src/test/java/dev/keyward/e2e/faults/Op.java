package dev.keyward.e2e.faults;

/**
 * One operation and its result. Times are nanoseconds on the history's clock, taken before the
 * request is sent and after its answer has arrived.
 *
 * @param node who was asked, or the name of a fault
 * @param key the key's id, or empty
 * @param version the key's version in the answer, or 0
 */
record Op(Kind kind, String node, String key, Outcome outcome, long version, long start, long end) {

  enum Kind {
    CREATE,
    /** Gives the metadata a value that it has not had, so that each one takes a version. */
    UPDATE,
    ENABLE,
    REVOKE,
    READ,
    /** Presents a key to a token service. */
    EXCHANGE,
    /** Presents a token to a token service or the library. */
    VERIFY,
    /** Presents a key to a key service, as an admin's credential. */
    SIGN_IN,
    FAULT,
    /** The time that a node was dead, frozen or starting, and so owed no answer. */
    DOWN,
    /** The time that the system was given to recover in. */
    RECOVERY;

    boolean isCheck() {
      return this == EXCHANGE || this == VERIFY || this == SIGN_IN;
    }

    boolean isRequest() {
      return this != FAULT && this != DOWN && this != RECOVERY;
    }
  }

  enum Outcome {
    PENDING,
    PUBLISHED,
    ENFORCED,
    ACCEPTED,
    REFUSED,
    ACTIVE,
    /** A read showed the key revoked, or a change was turned down for that reason. */
    REVOKED,
    MISSING,
    UNAVAILABLE,
    /** The connection failed or timed out. A change may still have happened. */
    NO_ANSWER,
    /** Any other answer, such as a 500. */
    UNEXPECTED,
    DONE
  }

  boolean acknowledged() {
    return outcome == Outcome.PENDING || published();
  }

  boolean published() {
    return outcome == Outcome.PUBLISHED || outcome == Outcome.ENFORCED;
  }

  boolean is(Kind wantedKind, Outcome wantedOutcome) {
    return kind == wantedKind && outcome == wantedOutcome;
  }

  /** Whether a request got an answer other than "cannot tell". */
  boolean decided() {
    return kind.isRequest() && outcome != Outcome.NO_ANSWER && outcome != Outcome.UNAVAILABLE;
  }

  boolean isExcusedBy(Op down) {
    return node.equals(down.node) && start <= down.end && end >= down.start;
  }

  boolean endedDuring(Op window) {
    return end >= window.start && end <= window.end;
  }
}
