/** Who may use the admin API. */
@NullMarked
package dev.keyward.keyservice.admins;

import org.jspecify.annotations.NullMarked;
