/** Following, probing and writing Kafka topics. */
@NullMarked
package dev.keyward.internal.log;

import org.jspecify.annotations.NullMarked;
