/** The benchmark command. */
@NullMarked
package dev.keyward.bench;

import org.jspecify.annotations.NullMarked;
