package dev.keyward.spring;

import org.springframework.http.server.reactive.ServerHttpResponse;
import org.springframework.security.authentication.ReactiveAuthenticationManager;
import org.springframework.security.config.web.server.ServerHttpSecurity;
import org.springframework.web.server.ServerWebExchange;
import reactor.core.publisher.Mono;

/**
 * Adds Keyward tokens to a WebFlux application's own filter chain. Chains that do not ask for it
 * accept no Keyward token.
 *
 * <pre>{@code
 * SecurityWebFilterChain api(ServerHttpSecurity http, KeywardReactiveSecurity keyward) {
 *   return keyward.protect(http)
 *       .authorizeExchange(requests -> requests.anyExchange().hasAuthority("SCOPE_orders:read"))
 *       .build();
 * }
 * }</pre>
 */
public final class KeywardReactiveSecurity {
  private final Mono<ReactiveAuthenticationManager> manager;

  KeywardReactiveSecurity(TokenAuthenticator authenticator) {
    this.manager =
        Mono.just(request -> Mono.fromCallable(() -> authenticator.authenticate(request)));
  }

  /**
   * Authenticates Bearer tokens, and sets the 401, 403 and 503 answers. <b>Which requests need a
   * token is still for the caller to say.</b>
   *
   * @param http the chain being built
   * @return the same chain
   */
  public ServerHttpSecurity protect(ServerHttpSecurity http) {
    return http.oauth2ResourceServer(
        server ->
            server
                .authenticationManagerResolver(exchange -> manager)
                .authenticationEntryPoint(
                    (exchange, failure) -> write(Denial.of(failure), exchange))
                .accessDeniedHandler((exchange, failure) -> write(Denial.FORBIDDEN, exchange)));
  }

  private static Mono<Void> write(Denial denial, ServerWebExchange exchange) {
    ServerHttpResponse response = exchange.getResponse();
    response.setStatusCode(denial.status());
    denial.headers().forEach(response.getHeaders()::set);
    return response.writeWith(Mono.just(response.bufferFactory().wrap(denial.body())));
  }
}
