/** The events on Keyward's topics, and their wire format. */
@NullMarked
package dev.keyward.internal.events;

import org.jspecify.annotations.NullMarked;
