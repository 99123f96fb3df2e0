/** Storing use counts. */
@NullMarked
package dev.keyward.keyservice.usage;

import org.jspecify.annotations.NullMarked;
