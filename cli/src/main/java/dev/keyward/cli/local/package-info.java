/**
 * The whole system in one process: {@code keyward up} and {@code keyward demo}. The two command
 * classes hold options only, so that other commands load nothing of Spring or Kafka.
 */
@NullMarked
package dev.keyward.cli.local;

import org.jspecify.annotations.NullMarked;
