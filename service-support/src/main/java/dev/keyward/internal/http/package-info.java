/** Routing, bounded request reading and replies for both services. */
@NullMarked
package dev.keyward.internal.http;

import org.jspecify.annotations.NullMarked;
