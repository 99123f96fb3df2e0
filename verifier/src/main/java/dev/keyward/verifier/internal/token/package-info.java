/** Reading and checking tokens. Not public API. */
@NullMarked
package dev.keyward.verifier.internal.token;

import org.jspecify.annotations.NullMarked;
