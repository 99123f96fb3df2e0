/** Keeping the topics and the store complete, each from the other. */
@NullMarked
package dev.keyward.keyservice.topics;

import org.jspecify.annotations.NullMarked;
