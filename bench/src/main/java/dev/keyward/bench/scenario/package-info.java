/** One class for each comparison. */
@NullMarked
package dev.keyward.bench.scenario;

import org.jspecify.annotations.NullMarked;
