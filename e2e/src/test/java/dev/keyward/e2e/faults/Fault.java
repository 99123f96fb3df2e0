package dev.keyward.e2e.faults;

import java.util.List;

/** The kinds of fault. Those that start JVMs are drawn less often, since they take longest. */
enum Fault {
  KILL_KEY_SERVICE(2),
  KILL_TOKEN_SERVICE(3),
  KILL_STORE(3),
  KILL_BROKER(2),
  FREEZE_KEY_SERVICE(6),
  FREEZE_TOKEN_SERVICE(6),
  FREEZE_STORE(6),
  FREEZE_BROKER(4),
  DIE_BEFORE_PUBLISHING(3),
  CUT_OFF_TOKEN_SERVICE(6),
  CUT_OFF_LIBRARY(6),
  LOSE_LEADER(3),
  RACE(10),
  COMPACT_LATE_DUPLICATE(2),
  DELETE_KEYS_TOPIC(4),
  DELETE_REVOCATIONS_TOPIC(4),
  DELETE_NODES_TOPIC(4),
  DELETE_USAGE_TOPIC(2),
  ADD_PARTITION(9),
  UNREADABLE_RECORD(12),
  RESTORE_STORE(2),
  COLD_START(1);

  /** Faults that may strike while a verifier is frozen or cut off. */
  static final List<Fault> OF_THE_LOG =
      List.of(
          DELETE_KEYS_TOPIC,
          DELETE_REVOCATIONS_TOPIC,
          DELETE_NODES_TOPIC,
          ADD_PARTITION,
          UNREADABLE_RECORD);

  /** How many times it comes in a hundred. */
  final int share;

  Fault(int share) {
    this.share = share;
  }

  boolean isolatesAVerifier() {
    return this == FREEZE_TOKEN_SERVICE || this == CUT_OFF_TOKEN_SERVICE || this == CUT_OFF_LIBRARY;
  }
}
