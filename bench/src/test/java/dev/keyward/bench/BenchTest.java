package dev.keyward.bench;

import static org.assertj.core.api.Assertions.assertThat;

import dev.keyward.bench.scenario.Scenario;
import java.util.List;
import org.junit.jupiter.api.Test;
import picocli.CommandLine;

class BenchTest {
  @Test
  void aQuickRunSwapsKeycloakForKeywardAlone() {
    assertThat(chosen())
        .contains(Scenario.KEYCLOAK, Scenario.MILLION)
        .doesNotContain(Scenario.OAUTH);
    assertThat(chosen("--quick")).contains(Scenario.OAUTH).doesNotContain(Scenario.KEYCLOAK);
  }

  @Test
  void runsOnlyTheNamedScenariosEachOnce() {
    assertThat(chosen("--only", "flood,verify-seen,flood"))
        .containsExactly(Scenario.VERIFY_SEEN, Scenario.FLOOD);
  }

  private static List<Scenario> chosen(String... arguments) {
    return CommandLine.populateCommand(new Bench(), arguments).chosen();
  }
}
