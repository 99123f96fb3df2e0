/** The commands that manage keys. */
@NullMarked
package dev.keyward.cli.keys;

import org.jspecify.annotations.NullMarked;
