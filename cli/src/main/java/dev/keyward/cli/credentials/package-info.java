/** The commands that take a key or token: exchange it, or say what it is. */
@NullMarked
package dev.keyward.cli.credentials;

import org.jspecify.annotations.NullMarked;
