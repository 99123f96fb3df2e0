/** Argon2, and what keeps it rare and bounded. */
@NullMarked
package dev.keyward.internal.hashing;

import org.jspecify.annotations.NullMarked;
