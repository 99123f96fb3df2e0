package dev.keyward.bench.library;

import dev.keyward.verifier.Verification;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.BenchmarkMode;
import org.openjdk.jmh.annotations.Mode;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.State;
import org.springframework.security.oauth2.jwt.Jwt;

/** Checks of live tokens that have been checked before, taken in turn. */
@State(Scope.Thread)
@BenchmarkMode(Mode.Throughput)
public class SeenToken {
  private final Subjects subjects = Subjects.INSTANCE;

  @Benchmark
  public Verification keyward() {
    return subjects.accept(subjects.nextSeen());
  }

  @Benchmark
  public Jwt baseline() {
    return subjects.nimbus.decode(subjects.nextSeen());
  }
}
