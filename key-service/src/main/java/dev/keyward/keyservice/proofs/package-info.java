/** Keeps the proofs that nodes have made, and passes them on to every token service. */
@NullMarked
package dev.keyward.keyservice.proofs;

import org.jspecify.annotations.NullMarked;
