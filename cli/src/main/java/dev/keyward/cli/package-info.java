/**
 * The {@code keyward} command. Its flags, JSON and exit codes are stable; its classes are no API.
 */
@NullMarked
package dev.keyward.cli;

import org.jspecify.annotations.NullMarked;
