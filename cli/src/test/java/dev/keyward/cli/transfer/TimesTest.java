package dev.keyward.cli.transfer;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.time.ZoneId;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class TimesTest {
  private final List<String> notes = new ArrayList<>();
  private final Times times = new Times(null, null, notes::add);

  @ParameterizedTest
  @ValueSource(
      strings = {
        "2030-01-31T13:00:00Z",
        "2030-01-31 13:00:00+00",
        "2030-01-31 13:00:00.000000 UTC",
        "2030-01-31T18:30:00+05:30",
        "2030-01-31 08:00:00 -0500",
        "2030/01/31 13:00Z",
        "31.01.2030 13:00:00Z",
        "1/31/2030 1:00 PM UTC",
        "31 Jan 2030 13:00:00Z",
        "Thu, 31 Jan 2030 13:00:00 GMT",
        "January 31, 2030, 1:00 pm GMT",
        "1896094800",
        "1896094800000"
      })
  void readsEachSpellingOfOneInstant(String text) throws BadRecord {
    assertThat(times.parse("expiresAt", text)).isEqualTo("2030-01-31T13:00:00Z");
    assertThat(notes).isEmpty();
  }

  @ParameterizedTest
  @CsvSource({
    "01/02/2030, --date-order",
    "47514, spreadsheet",
    "2030-02-30, not a date",
    "31/01/30, not a date",
    "2030-01-31 13:00 EST, not a date",
    "20300131, not a date",
    "0, not a date"
  })
  void refusesToGuess(String text, String cause) {
    assertThatThrownBy(() -> times.parse("expiresAt", text)).hasMessageContaining(cause);
  }

  @Test
  void saysWhenItAssumesUtc() throws BadRecord {
    assertThat(times.parse("expiresAt", "2030-01-31")).isEqualTo("2030-01-31T00:00:00Z");
    assertThat(notes).singleElement().asString().contains("--time-zone");
  }

  @Test
  void followsTheOrderAndZoneGiven() throws BadRecord {
    Times paris = new Times(Times.DateOrder.DMY, ZoneId.of("Europe/Paris"), notes::add);

    assertThat(paris.parse("expiresAt", "01/07/2030 12:00")).isEqualTo("2030-07-01T10:00:00Z");
    assertThatThrownBy(() -> paris.parse("expiresAt", "1/31/2030")).isInstanceOf(BadRecord.class);
  }
}
