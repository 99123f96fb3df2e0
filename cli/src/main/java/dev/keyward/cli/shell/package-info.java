/** What commands take from and give to their caller: arguments, secrets, text and exit codes. */
@NullMarked
package dev.keyward.cli.shell;

import org.jspecify.annotations.NullMarked;
