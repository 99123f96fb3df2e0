package dev.keyward.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Map;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class SuggestionsTest {
  @ParameterizedTest
  @CsvSource({
    "keys rm x, keys revoke",
    "delete x, keys revoke",
    "revoke x, keys revoke",
    "rotate x, keys rotate",
    "export, keys export",
    "keys explain, explain",
    "signing-keys delete x, signing-keys withdraw",
    "signing-keys revoke x, signing-keys withdraw",
    "keys revkoe x, keys revoke",
    "keys disble x, keys disable",
    "keys List, keys list",
    "key list, keys",
    "signing, signing-keys"
  })
  void suggestsByMeaningAndThenBySpelling(String typed, String meant) {
    assertThat(Run.of(Map.of(), "", typed.split(" ")).err())
        .contains("Did you mean `keyward " + meant + "`?");
  }

  @ParameterizedTest
  @ValueSource(strings = {"keys obliterate", "keys withdraw", "frobnicate", "keys list extra"})
  void suggestsNothingFarFetched(String typed) {
    Run run = Run.of(Map.of(), "", typed.split(" "));

    assertThat(run.exit()).isEqualTo(2);
    assertThat(run.err()).doesNotContain("Did you mean").contains("--help");
  }
}
