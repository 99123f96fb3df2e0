/** A running Keyward to measure, and the method that all scenarios share. */
@NullMarked
package dev.keyward.bench.rig;

import org.jspecify.annotations.NullMarked;
