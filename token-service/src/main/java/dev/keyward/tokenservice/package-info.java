/** The token service: exchanges keys for tokens, and verifies both. */
@NullMarked
package dev.keyward.tokenservice;

import org.jspecify.annotations.NullMarked;
