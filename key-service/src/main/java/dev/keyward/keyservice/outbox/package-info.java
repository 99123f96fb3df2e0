/** Moving stored changes to Kafka and the audit trail. */
@NullMarked
package dev.keyward.keyservice.outbox;

import org.jspecify.annotations.NullMarked;
