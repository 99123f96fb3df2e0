/** Signing keys, and issuing and checking tokens. */
@NullMarked
package dev.keyward.tokenservice.tokens;

import org.jspecify.annotations.NullMarked;
