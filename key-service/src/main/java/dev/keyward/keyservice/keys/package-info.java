/** Creating, finding and changing keys. */
@NullMarked
package dev.keyward.keyservice.keys;

import org.jspecify.annotations.NullMarked;
