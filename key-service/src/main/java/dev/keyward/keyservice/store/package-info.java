/** Keys and their outbox in MongoDB. */
@NullMarked
package dev.keyward.keyservice.store;

import org.jspecify.annotations.NullMarked;
