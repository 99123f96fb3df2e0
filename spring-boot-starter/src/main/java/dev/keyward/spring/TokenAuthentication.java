package dev.keyward.spring;

import dev.keyward.verifier.VerifiedToken;
import org.jspecify.annotations.Nullable;
import org.springframework.security.authentication.AbstractAuthenticationToken;
import org.springframework.security.core.Transient;
import org.springframework.security.core.authority.SimpleGrantedAuthority;

/** One request's caller. It is transient: a copy in a session would outlive a revocation. */
@Transient
final class TokenAuthentication extends AbstractAuthenticationToken {
  private final VerifiedToken token;

  TokenAuthentication(VerifiedToken token) {
    super(token.scopes().stream().map(s -> new SimpleGrantedAuthority("SCOPE_" + s)).toList());
    this.token = token;
    setAuthenticated(true);
  }

  @Override
  public VerifiedToken getPrincipal() {
    return token;
  }

  @Override
  public String getName() {
    return token.keyId();
  }

  @Override
  public @Nullable Object getCredentials() {
    return null;
  }
}
