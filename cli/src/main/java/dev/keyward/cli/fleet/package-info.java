/** The commands that show the audit trail and the verifiers. */
@NullMarked
package dev.keyward.cli.fleet;

import org.jspecify.annotations.NullMarked;
