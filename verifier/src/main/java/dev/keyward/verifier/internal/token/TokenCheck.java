package dev.keyward.verifier.internal.token;

import dev.keyward.verifier.Verification;
import dev.keyward.verifier.internal.signing.TrustedKey;

/** What became of a token. */
public sealed interface TokenCheck {
  TokenCheck CANNOT_TELL = new CannotTell();

  /** It was signed by this key and says this. */
  record Valid(TokenClaims claims, TrustedKey signedBy) implements TokenCheck {}

  /** It must be refused. */
  record Invalid(Verification.Reason reason) implements TokenCheck {}

  /** The verifier lacks a current view or current signing keys. */
  record CannotTell() implements TokenCheck {}
}
