/** What Keyward is compared with. */
@NullMarked
package dev.keyward.bench.baseline;

import org.jspecify.annotations.NullMarked;
