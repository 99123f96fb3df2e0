/** Telling an admin why a credential is or is not accepted. */
@NullMarked
package dev.keyward.keyservice.explain;

import org.jspecify.annotations.NullMarked;
