/** Revoking a key by presenting it. */
@NullMarked
package dev.keyward.keyservice.leaks;

import org.jspecify.annotations.NullMarked;
