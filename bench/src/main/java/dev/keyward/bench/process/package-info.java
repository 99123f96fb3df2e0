/** Starting, watching and ending child processes. */
@NullMarked
package dev.keyward.bench.process;

import org.jspecify.annotations.NullMarked;
