/** Background threads and their failures. */
@NullMarked
package dev.keyward.internal.runtime;

import org.jspecify.annotations.NullMarked;
