package dev.keyward.bench.baseline;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;

class Argon2ProgramTest {
  @Test
  void addsUserAndSystemTime() {
    assertThat(Argon2Program.parse("$argon2id$v=19$m=8,t=1,p=1$c2FsdA$dGFn\ncpu 0.125 0.250\n"))
        .isEqualTo(new Argon2Program("$argon2id$v=19$m=8,t=1,p=1$c2FsdA$dGFn", 375));
  }
}
