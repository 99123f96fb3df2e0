/** A service protected by the Keyward starter. */
@NullMarked
package dev.keyward.sample;

import org.jspecify.annotations.NullMarked;
