/** Settings, wiring and life cycle that both services share. */
@NullMarked
package dev.keyward.internal.service;

import org.jspecify.annotations.NullMarked;
