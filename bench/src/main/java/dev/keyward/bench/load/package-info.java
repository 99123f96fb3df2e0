/** HTTP load from wrk. */
@NullMarked
package dev.keyward.bench.load;

import org.jspecify.annotations.NullMarked;
