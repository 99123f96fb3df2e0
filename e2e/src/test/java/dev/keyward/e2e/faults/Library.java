package dev.keyward.e2e.faults;

import dev.keyward.e2e.fixture.Deployment;
import dev.keyward.verifier.KeywardVerifier;
import dev.keyward.verifier.Verification;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.util.Map;
import java.util.function.UnaryOperator;

/** A library verifier in this JVM, which can start again with other settings. */
final class Library implements NodeClock, AutoCloseable {
  static final String NAME = "library";

  private final Deployment deployment;
  private final String bootstrap;
  private volatile Duration error = Duration.ZERO;
  private volatile KeywardVerifier verifier;

  Library(Deployment deployment, String bootstrap) {
    this.deployment = deployment;
    this.bootstrap = bootstrap;
    verifier = settings().build();
  }

  Verification verify(String token) {
    return verifier.verify(token);
  }

  void restart() {
    restart(UnaryOperator.identity());
  }

  void restart(UnaryOperator<KeywardVerifier.Builder> change) {
    verifier.close();
    verifier = change.apply(settings()).build();
  }

  @Override
  public void setError(Duration next) {
    error = next;
  }

  private KeywardVerifier.Builder settings() {
    return KeywardVerifier.builder()
        .issuer(deployment.issuer())
        .audience(deployment.audience())
        .topicPrefix(deployment.topicPrefix())
        .nodeName(NAME)
        .maxStaleness(Cluster.MAX_STALENESS)
        .clock(new OffsetClock())
        .kafka(Map.of("bootstrap.servers", bootstrap));
  }

  private final class OffsetClock extends Clock {
    @Override
    public Instant instant() {
      return Instant.now().plus(error);
    }

    @Override
    public ZoneId getZone() {
      return ZoneOffset.UTC;
    }

    @Override
    public Clock withZone(ZoneId zone) {
      throw new UnsupportedOperationException("a verifier has no use for a zone");
    }
  }

  @Override
  public void close() {
    verifier.close();
  }
}
