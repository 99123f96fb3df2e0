/**
 * Protects a Spring Boot application with Keyward tokens. Set {@code keyward.issuer}, {@code
 * keyward.audience} and {@code keyward.kafka.bootstrap-servers}, and every route but health needs a
 * token. An application with its own filter chain uses {@link
 * dev.keyward.spring.KeywardServletSecurity} or {@link dev.keyward.spring.KeywardReactiveSecurity}.
 *
 * <p>The principal is a {@link dev.keyward.verifier.VerifiedToken}, and each {@link
 * dev.keyward.verifier.Revocation} is published as an application event.
 */
@NullMarked
package dev.keyward.spring;

import org.jspecify.annotations.NullMarked;
