/** Serving the web console. */
@NullMarked
package dev.keyward.keyservice.console;

import org.jspecify.annotations.NullMarked;
