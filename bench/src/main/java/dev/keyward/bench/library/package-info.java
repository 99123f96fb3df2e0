/** JMH benchmarks of the verifier library. */
@NullMarked
package dev.keyward.bench.library;

import org.jspecify.annotations.NullMarked;
