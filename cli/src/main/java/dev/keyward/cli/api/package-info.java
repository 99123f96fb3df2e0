/** Finds the services and calls them over HTTP. */
@NullMarked
package dev.keyward.cli.api;

import org.jspecify.annotations.NullMarked;
