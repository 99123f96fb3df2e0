/** Import and export. */
@NullMarked
package dev.keyward.keyservice.transfer;

import org.jspecify.annotations.NullMarked;
