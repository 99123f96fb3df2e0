/** Figures, targets and the files that show them. */
@NullMarked
package dev.keyward.bench.report;

import org.jspecify.annotations.NullMarked;
