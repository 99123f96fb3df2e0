/** The verifiers, and whether a change has reached them. */
@NullMarked
package dev.keyward.keyservice.fleet;

import org.jspecify.annotations.NullMarked;
