/** OAuth 2.0: client credentials, introspection and discovery. */
@NullMarked
package dev.keyward.tokenservice.oauth;

import org.jspecify.annotations.NullMarked;
