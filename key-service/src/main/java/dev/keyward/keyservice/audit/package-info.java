/** Who changed what, when and why. */
@NullMarked
package dev.keyward.keyservice.audit;

import org.jspecify.annotations.NullMarked;
