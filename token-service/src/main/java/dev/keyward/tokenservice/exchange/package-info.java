/** The plain routes: a key for a token, a token for an identity. */
@NullMarked
package dev.keyward.tokenservice.exchange;

import org.jspecify.annotations.NullMarked;
