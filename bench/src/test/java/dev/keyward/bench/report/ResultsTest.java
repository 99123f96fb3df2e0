package dev.keyward.bench.report;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import javax.xml.parsers.DocumentBuilderFactory;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class ResultsTest {
  @TempDir Path directory;

  @Test
  void repeatingOneScenarioKeepsTheOthersAndTheirConditions() throws Exception {
    Results first = Results.fresh(directory);
    first.put("a", outcome("A", "17", 100));
    first.put("b", outcome("B", "17", 12_345));

    Results.merging(directory).put("a", outcome("A", "25", 300));

    assertThat(directory.resolve("results.md"))
        .content(UTF_8)
        .containsSubsequence(
            "| A | 300 /s (p99 2 ms, **7 errors**) | Other: 200 /s | 1.5 | at least 2 | **no** |",
            "| B | 12,345 /s (p99 2 ms, **7 errors**) | Other: 200 /s | 61.7 | at least 2 | yes |",
            "a: cpu",
            "JDK 25",
            "b: cpu",
            "JDK 17");
    assertThat(directory.resolve("results.json")).content(UTF_8).contains("\"ratio\" : 1.5");
  }

  @Test
  void aFailedScenarioLosesItsEarlierFigures() throws Exception {
    Results.fresh(directory).put("a", outcome("Earlier", "17", 100));

    Results.merging(directory).remove("a");

    assertThat(Results.merging(directory).table()).doesNotContain("Earlier");
  }

  @Test
  void theChartIsWellFormedAndMarksAMiss() throws Exception {
    Results.fresh(directory).put("a", outcome("`x` < y & z", "17", 100));

    var svg =
        DocumentBuilderFactory.newInstance()
            .newDocumentBuilder()
            .parse(directory.resolve("results.svg").toFile());

    assertThat(svg.getDocumentElement().getTextContent())
        .contains("x < y & z", "0.5 (at least 2) missed");
  }

  /** Three rounds around a median, with errors in only one. */
  private static Results.Outcome outcome(String work, String jdk, double median) {
    List<Sample> rounds =
        List.of(
            new Sample(1).with(Sample.P99, 90).with(Sample.ERRORS, 7),
            new Sample(median + 1).with(Sample.P99, 1).with(Sample.ERRORS, 0),
            new Sample(median).with(Sample.P99, 2).with(Sample.ERRORS, 0));
    Row row =
        new Row(
            work,
            new Figure("Keyward", "/s", rounds),
            new Figure("Other", "/s", 200),
            Target.atLeast(2));
    return new Results.Outcome(
        "2030-01-01T00:00:00Z", 1, new Machine("cpu", 2, 1024, "os", jdk), Map.of(), List.of(row));
  }
}
