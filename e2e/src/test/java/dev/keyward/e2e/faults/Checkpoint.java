package dev.keyward.e2e.faults;

import dev.keyward.e2e.faults.Op.Kind;
import dev.keyward.e2e.faults.Op.Outcome;

/** One kind of check at one node. */
record Checkpoint(Kind kind, String node) {
  boolean answered(Op op, Outcome outcome) {
    return op.is(kind, outcome) && op.node().equals(node);
  }

  @Override
  public String toString() {
    return kind + " at " + node;
  }
}
