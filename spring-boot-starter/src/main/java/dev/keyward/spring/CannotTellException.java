package dev.keyward.spring;

import java.time.Duration;
import org.springframework.security.core.AuthenticationException;

/** Not an {@code AuthenticationServiceException}: Spring Security turns those into a 500. */
final class CannotTellException extends AuthenticationException {
  private final Duration retryAfter;

  CannotTellException(Duration retryAfter) {
    super("The view of revocations or of signing keys is not current");
    this.retryAfter = retryAfter;
  }

  Duration retryAfter() {
    return retryAfter;
  }
}
