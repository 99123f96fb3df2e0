package dev.keyward.sample;

import dev.keyward.verifier.KeywardVerifier;
import dev.keyward.verifier.Revocation;
import dev.keyward.verifier.Verification;
import dev.keyward.verifier.VerifiedToken;
import java.time.Duration;
import org.springframework.context.event.EventListener;
import org.springframework.http.HttpHeaders;
import org.springframework.http.MediaType;
import org.springframework.security.core.annotation.AuthenticationPrincipal;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.RequestHeader;
import org.springframework.web.bind.annotation.RestController;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Sinks;

/** A long-lived connection that ends with its token. */
@RestController
class TickRoutes {
  private static final Duration INTERVAL = Duration.ofSeconds(5);

  private final Sinks.Many<Revocation> revocations = Sinks.many().multicast().directBestEffort();
  private final KeywardVerifier verifier;

  TickRoutes(KeywardVerifier verifier) {
    this.verifier = verifier;
  }

  /** Revocations arrive on one thread, as the sink requires. */
  @EventListener
  void onRevocation(Revocation revocation) {
    revocations.tryEmitNext(revocation);
  }

  /**
   * A revocation closes the stream at once. The check before each message also covers expiry, a
   * stale view, and a revocation that came while the stream was opening.
   */
  @GetMapping(path = "/ticks", produces = MediaType.TEXT_EVENT_STREAM_VALUE)
  Flux<String> ticks(
      @AuthenticationPrincipal VerifiedToken caller,
      @RequestHeader(HttpHeaders.AUTHORIZATION) String authorization) {
    String token = authorization.substring("Bearer ".length());
    return Flux.interval(Duration.ZERO, INTERVAL)
        .takeWhile(tick -> verifier.verify(token) instanceof Verification.Accepted)
        .map(tick -> "tick " + tick)
        .takeUntilOther(revocations.asFlux().filter(revocation -> revocation.appliesTo(caller)));
  }
}
