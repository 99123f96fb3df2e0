/** A Kafka broker and a MongoDB-compatible store that run inside this process, on loopback. */
@NullMarked
package dev.keyward.cli.embedded;

import org.jspecify.annotations.NullMarked;
