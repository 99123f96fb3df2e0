/** The commands that manage the signing key file. */
@NullMarked
package dev.keyward.cli.signing;

import org.jspecify.annotations.NullMarked;
