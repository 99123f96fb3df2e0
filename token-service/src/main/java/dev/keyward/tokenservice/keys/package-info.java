/** The view of all keys, and checks against it. */
@NullMarked
package dev.keyward.tokenservice.keys;

import org.jspecify.annotations.NullMarked;
