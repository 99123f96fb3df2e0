/** The key service: the admin API, the store, and the events that leave it. */
@NullMarked
package dev.keyward.keyservice;

import org.jspecify.annotations.NullMarked;
