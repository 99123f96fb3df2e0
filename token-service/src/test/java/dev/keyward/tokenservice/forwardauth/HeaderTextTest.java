package dev.keyward.tokenservice.forwardauth;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.net.URLDecoder;
import java.util.List;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;

class HeaderTextTest {
  @Property(seed = "20303", tries = 300)
  void anyNameIsPlainAsciiAndReadsBack(@ForAll @net.jqwik.api.constraints.NotEmpty String name) {
    String header = HeaderText.of(name);

    assertThat(header).matches("[A-Za-z0-9._~%-]+").isNotEqualTo("-");
    assertThat(URLDecoder.decode(header, UTF_8)).isEqualTo(name);
  }

  @Test
  void dashStandsOnlyForNothing() {
    assertThat(HeaderText.of(null)).isEqualTo("-");
    assertThat(HeaderText.ofScopes(List.of())).isEqualTo("-");
    assertThat(HeaderText.of("-")).isEqualTo("%2D");
    assertThat(HeaderText.ofScopes(List.of("a:b/c", "50%,+"))).isEqualTo("a:b/c 50%25%2C%2B");
  }
}
