package dev.keyward.bench.report;

/** A bound on a ratio. The bound itself meets it. */
public record Target(boolean upper, double bound) {
  public static Target atLeast(double bound) {
    return new Target(/* upper= */ false, bound);
  }

  public static Target atMost(double bound) {
    return new Target(/* upper= */ true, bound);
  }

  /** 1 at the target, and more when better than it. */
  double margin(double ratio) {
    return upper ? bound / ratio : ratio / bound;
  }

  String describe() {
    return (upper ? "at most " : "at least ") + Numbers.format(bound);
  }
}
