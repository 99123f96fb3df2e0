package dev.keyward.spring;

import static java.util.Objects.requireNonNull;

import dev.keyward.verifier.KeywardVerifier;
import dev.keyward.verifier.Verification;
import java.util.EnumMap;
import java.util.Map;
import java.util.concurrent.atomic.LongAdder;
import org.springframework.security.core.Authentication;
import org.springframework.security.oauth2.server.resource.InvalidBearerTokenException;
import org.springframework.security.oauth2.server.resource.authentication.BearerTokenAuthenticationToken;

/** Puts the verifier's answers in Spring Security's terms, and counts them. It does no I/O. */
final class TokenAuthenticator {
  final LongAdder accepted = new LongAdder();
  final LongAdder unavailable = new LongAdder();
  final Map<Verification.Reason, LongAdder> refused = new EnumMap<>(Verification.Reason.class);

  private final KeywardVerifier verifier;

  TokenAuthenticator(KeywardVerifier verifier) {
    this.verifier = verifier;
    for (Verification.Reason reason : Verification.Reason.values()) {
      refused.put(reason, new LongAdder());
    }
  }

  Authentication authenticate(Authentication request) {
    Verification answer =
        verifier.verify(
            request instanceof BearerTokenAuthenticationToken bearer ? bearer.getToken() : null);
    if (answer instanceof Verification.Accepted yes) {
      accepted.increment();
      return new TokenAuthentication(yes.token());
    }
    if (answer instanceof Verification.Refused no) {
      requireNonNull(refused.get(no.reason())).increment();
      throw new InvalidBearerTokenException("The token was not accepted");
    }
    unavailable.increment();
    throw new CannotTellException(((Verification.Unavailable) answer).retryAfter());
  }
}
