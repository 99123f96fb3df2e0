/** Signing keys: their file, their JWKS and who trusts them. Not public API. */
@NullMarked
package dev.keyward.verifier.internal.signing;

import org.jspecify.annotations.NullMarked;
