/** Verifies Keyward tokens from memory. Start at {@link dev.keyward.verifier.KeywardVerifier}. */
@NullMarked
package dev.keyward.verifier;

import org.jspecify.annotations.NullMarked;
