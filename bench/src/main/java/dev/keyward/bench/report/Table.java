package dev.keyward.bench.report;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.StringJoiner;

/** The results as Markdown. */
final class Table {
  private static final List<Map.Entry<String, String>> DETAILS =
      List.of(
          Map.entry(Sample.P50, "p50 # ms"),
          Map.entry(Sample.P99, "p99 # ms"),
          Map.entry(Sample.RESIDENT, "# MiB resident"),
          Map.entry(Sample.GUESSES, "# guesses/s"));

  private Table() {}

  static String render(Map<String, Results.Outcome> scenarios) {
    StringBuilder text = new StringBuilder();
    text.append(line("Work", "Keyward", "Beside", "Ratio", "Target", "Met"));
    text.append("|---|---|---|--:|---|---|\n");
    Map<String, List<String>> byConditions = new LinkedHashMap<>();
    scenarios.forEach(
        (name, outcome) -> {
          outcome.rows().forEach(row -> text.append(line(row)));
          String conditions = outcome.machine().describe() + ". `" + outcome.settings() + "`";
          byConditions.computeIfAbsent(conditions, unused -> new ArrayList<>()).add(name);
        });
    byConditions.forEach(
        (conditions, names) ->
            text.append("\n" + String.join(", ", names) + ": " + conditions + "\n"));
    return text.toString();
  }

  private static String line(Row row) {
    Figure baseline = row.baseline();
    Double ratio = row.ratio();
    Target target = row.target();
    Boolean met = row.met();
    return line(
        row.work(),
        cell(row.keyward()),
        baseline == null ? "" : baseline.label() + ": " + cell(baseline),
        ratio == null ? "" : Numbers.format(ratio),
        target == null ? "" : target.describe(),
        met == null ? "" : met ? "yes" : "**no**");
  }

  private static String line(String... cells) {
    return "| " + String.join(" | ", cells) + " |\n";
  }

  private static String cell(Figure figure) {
    StringJoiner details = new StringJoiner(", ", " (", ")").setEmptyValue("");
    for (Map.Entry<String, String> detail : DETAILS) {
      figure
          .detail(detail.getKey())
          .ifPresent(value -> details.add(detail.getValue().replace("#", Numbers.format(value))));
    }
    double errors = figure.detail(Sample.ERRORS).orElse(0);
    if (errors > 0) {
      details.add("**" + Numbers.format(errors) + " errors**");
    }
    return Numbers.format(figure.median()) + " " + figure.unit() + details;
  }
}
