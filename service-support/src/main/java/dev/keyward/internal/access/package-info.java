/** Deciding whether a presented key is good. */
@NullMarked
package dev.keyward.internal.access;

import org.jspecify.annotations.NullMarked;
