package dev.keyward.e2e.faults;

import dev.keyward.e2e.faults.Checker.Invariant;
import dev.keyward.e2e.faults.Checker.Violation;
import dev.keyward.e2e.faults.Op.Kind;
import dev.keyward.e2e.faults.Op.Outcome;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/**
 * The rules for what takes access from a key without revoking it. Each has two sides: when a check
 * must refuse, and when it may. Between them, either answer is right. Only expiry and grace periods
 * consult a wall clock.
 */
final class Restrictions {
  private final List<Op> changes;
  private final ClockBounds clocks;

  Restrictions(List<Op> ofOneKey, ClockBounds clocks) {
    this.changes = ofOneKey.stream().filter(op -> !op.kind().isCheck()).toList();
    this.clocks = clocks;
  }

  /** Why this acceptance is wrong, if it is. */
  Optional<Violation> judgeAcceptance(Op check) {
    for (Op change : changes) {
      if (precedes(change, check, change.outcome() == Outcome.ENFORCED) && forbids(change, check)) {
        boolean timed = change.kind() == Kind.EXPIRE || change.kind() == Kind.ROTATE_WITH_GRACE;
        return Optional.of(
            new Violation(
                timed
                    ? Invariant.NOTHING_OUTLIVES_ITS_END
                    : Invariant.NOTHING_ACCEPTED_AFTER_ENFORCED,
                change.kind() + " was " + change.outcome() + " at " + change.end(),
                check));
      }
    }
    return clocks.earliest(check) >= check.terms().time()
        ? Optional.of(
            new Violation(Invariant.NOTHING_OUTLIVES_ITS_END, "the token had expired", check))
        : Optional.empty();
  }

  /** Whether something other than a revocation can explain this refusal. */
  boolean mayRefuse(Op check) {
    List<Op> sent = changes.stream().filter(change -> change.start() <= check.end()).toList();
    return clocks.latest(check) >= check.terms().time()
        || sent.stream().anyMatch(change -> excuses(change, check))
        // A key keeps only one earlier secret.
        || sent.stream().filter(change -> replacesSecret(change, check)).count() > 1;
  }

  /** Whether the answering node's clock can have reached an expiry that was asked for. */
  boolean mayHaveExpired(Op op) {
    return all(Kind.EXPIRE)
        .anyMatch(
            expiry -> expiry.start() <= op.end() && clocks.latest(op) >= expiry.terms().time());
  }

  private boolean forbids(Op change, Op check) {
    return switch (change.kind()) {
      case DISABLE ->
          check.kind().takesToken()
              ? check.terms().token() < change.version()
              : all(Kind.ENABLE).noneMatch(enable -> mayUndo(enable, change, check));
      case NARROW -> check.terms().wide();
      case EXPIRE -> clocks.earliest(check) >= change.terms().time();
      case ROTATE -> replacesSecret(change, check);
      case ROTATE_WITH_GRACE ->
          replacesSecret(change, check)
              && clocks.earliest(check) >= clocks.latest(change) + grace(change);
      default -> false;
    };
  }

  private boolean excuses(Op change, Op check) {
    return switch (change.kind()) {
      case DISABLE ->
          check.kind().takesToken()
              ? change.mayFollow(check.terms().token())
              : change.mayFollow(0)
                  && all(Kind.ENABLE).noneMatch(enable -> hasUndone(enable, change, check));
      case NARROW -> change.mayFollow(0) && check.kind().takesToken() && check.terms().wide();
      case EXPIRE -> change.mayFollow(0) && clocks.latest(check) >= change.terms().time();
      case ROTATE -> replacesSecret(change, check);
      case ROTATE_WITH_GRACE ->
          replacesSecret(change, check)
              && clocks.latest(check) >= clocks.earliest(change) + grace(change);
      default -> false;
    };
  }

  private static boolean replacesSecret(Op change, Op check) {
    return change.kind().rotates() && change.mayFollow(check.terms().secret());
  }

  /** An enable that was answered before the disable was sent cannot, whatever their versions. */
  private static boolean mayUndo(Op enable, Op disable, Op check) {
    return enable.start() <= check.end()
        && enable.mayFollow(disable.version())
        && !(enable.acknowledged() && enable.end() < disable.start());
  }

  private static boolean hasUndone(Op enable, Op disable, Op check) {
    return disable.acknowledged()
        && enable.version() > disable.version()
        && precedes(enable, check, enable.published());
  }

  /** A key service asks the store, so there a change counts as soon as it is acknowledged. */
  private static boolean precedes(Op change, Op check, boolean countsInTheFleet) {
    return change.end() < check.start()
        && (check.kind() == Kind.SIGN_IN ? change.acknowledged() : countsInTheFleet);
  }

  private static long grace(Op rotation) {
    return rotation.terms().time() - rotation.start();
  }

  private Stream<Op> all(Kind kind) {
    return changes.stream().filter(change -> change.kind() == kind);
  }
}
