package dev.keyward.verifier;

import java.time.Duration;

/** The answer to one check: yes, no, or cannot tell. */
public sealed interface Verification {
  /** The token is genuine, unexpired and not revoked. */
  record Accepted(VerifiedToken token) implements Verification {}

  /** The token must not be honoured. Answer 401, and keep the reason from the caller. */
  record Refused(Reason reason) implements Verification {}

  /** This verifier cannot prove that it is current. Answer 503: the token may be good. */
  record Unavailable(Duration retryAfter) implements Verification {}

  /** Why a token was refused, for metrics. Later releases may add reasons. */
  enum Reason {
    /** Missing, too long, not a signed JWT, or without a required claim. */
    MALFORMED,
    /** It names a signing key that is unknown or withdrawn. */
    UNKNOWN_SIGNING_KEY,
    /** The signature does not match. */
    BAD_SIGNATURE,
    /** Another issuer made it. */
    WRONG_ISSUER,
    /** It is meant for another audience. */
    WRONG_AUDIENCE,
    /** Its {@code exp} has been reached. */
    EXPIRED,
    /** A revocation applies to it. */
    REVOKED
  }
}
