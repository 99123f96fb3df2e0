package dev.keyward.e2e.faults;

import dev.keyward.e2e.faults.Checker.Violation;
import dev.keyward.e2e.faults.Op.Kind;
import dev.keyward.e2e.faults.Op.Outcome;
import java.util.Comparator;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;

/** The figures of a run, for people. */
final class Summary {
  private Summary() {}

  static String of(List<Op> ops, List<Violation> violations) {
    StringBuilder text = new StringBuilder();
    Map<Kind, Map<Outcome, Long>> counts = new EnumMap<>(Kind.class);
    for (Op op : ops) {
      counts
          .computeIfAbsent(op.kind(), kind -> new EnumMap<>(Outcome.class))
          .merge(op.outcome(), 1L, Long::sum);
    }
    counts.forEach((kind, outcomes) -> text.append(String.format("%-17s %s%n", kind, outcomes)));
    double[] recoveries =
        ops.stream()
            .filter(op -> op.kind() == Kind.RECOVERY)
            .mapToDouble(op -> (op.end() - op.start()) / 1e9)
            .sorted()
            .toArray();
    if (recoveries.length > 0) {
      text.append(
          String.format(
              "Recovery: median %.1f s, longest %.1f s%n",
              recoveries[recoveries.length / 2], recoveries[recoveries.length - 1]));
    }
    List<Op> downtime = ops.stream().filter(op -> op.kind() == Kind.DOWN).toList();
    ops.stream()
        .filter(op -> op.kind().isRequest() && downtime.stream().noneMatch(op::isExcusedBy))
        .max(Comparator.comparingLong(op -> op.end() - op.start()))
        .ifPresent(
            op ->
                text.append(
                    String.format(
                        "Slowest answer of a running node: %.1f s (%s, %s)%n",
                        (op.end() - op.start()) / 1e9, op.kind(), op.outcome())));
    return text.append(
            String.format(
                "%d operations answered other than 503 in %.0f s; violations: %s%n",
                ops.stream().filter(Op::decided).count(),
                ops.stream().mapToLong(Op::end).max().orElse(0) / 1e9,
                violations.stream()
                    .collect(Collectors.groupingBy(Violation::invariant, Collectors.counting()))))
        .toString();
  }
}
