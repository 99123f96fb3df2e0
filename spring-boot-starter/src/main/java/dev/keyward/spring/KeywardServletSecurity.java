package dev.keyward.spring;

import jakarta.servlet.http.HttpServletResponse;
import java.io.IOException;
import org.springframework.security.authentication.AuthenticationManager;
import org.springframework.security.config.annotation.web.builders.HttpSecurity;

/**
 * Adds Keyward tokens to a servlet application's own filter chain. Chains that do not ask for it
 * accept no Keyward token.
 *
 * <pre>{@code
 * SecurityFilterChain api(HttpSecurity http, KeywardServletSecurity keyward) {
 *   return keyward.protect(http)
 *       .authorizeHttpRequests(requests -> requests.anyRequest().hasAuthority("SCOPE_orders:read"))
 *       .build();
 * }
 * }</pre>
 */
public final class KeywardServletSecurity {
  private final AuthenticationManager manager;
  private final String issuer;

  KeywardServletSecurity(TokenAuthenticator authenticator, String issuer) {
    this.manager = authenticator::authenticate;
    this.issuer = issuer;
  }

  /**
   * Authenticates Bearer tokens, and sets the 401, 403 and 503 answers. <b>Which requests need a
   * token is still for the caller to say.</b>
   *
   * @param http the chain being built
   * @return the same chain
   */
  public HttpSecurity protect(HttpSecurity http) {
    return http.oauth2ResourceServer(
        server ->
            server
                .authenticationManagerResolver(request -> manager)
                .authenticationEntryPoint(
                    (request, response, failure) -> write(Denial.of(failure), response))
                .accessDeniedHandler(
                    (request, response, failure) -> write(Denial.FORBIDDEN, response))
                // Spring serves RFC 9728 metadata, which by default claims certificate binding.
                .protectedResourceMetadata(
                    metadata ->
                        metadata.protectedResourceMetadataCustomizer(
                            document ->
                                document
                                    .authorizationServer(issuer)
                                    .tlsClientCertificateBoundAccessTokens(false))));
  }

  private static void write(Denial denial, HttpServletResponse response) throws IOException {
    response.setStatus(denial.status().value());
    denial.headers().forEach(response::setHeader);
    response.getOutputStream().write(denial.body());
  }
}
