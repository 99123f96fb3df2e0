/** The route that reverse proxies ask. */
@NullMarked
package dev.keyward.tokenservice.forwardauth;

import org.jspecify.annotations.NullMarked;
