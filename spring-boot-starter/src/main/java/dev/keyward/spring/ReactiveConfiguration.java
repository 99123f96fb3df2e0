package dev.keyward.spring;

import org.springframework.boot.autoconfigure.condition.ConditionalOnMissingBean;
import org.springframework.boot.autoconfigure.condition.ConditionalOnWebApplication;
import org.springframework.boot.security.autoconfigure.actuate.web.reactive.EndpointRequest;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;
import org.springframework.security.config.web.server.ServerHttpSecurity;
import org.springframework.security.web.server.SecurityWebFilterChain;
import org.springframework.security.web.server.context.NoOpServerSecurityContextRepository;
import org.springframework.security.web.server.savedrequest.NoOpServerRequestCache;

@Configuration(proxyBeanMethods = false)
@ConditionalOnWebApplication(type = ConditionalOnWebApplication.Type.REACTIVE)
final class ReactiveConfiguration {
  @Bean
  KeywardReactiveSecurity keywardReactiveSecurity(TokenAuthenticator authenticator) {
    return new KeywardReactiveSecurity(authenticator);
  }

  /** No cookie authenticates here, so there is no session, no logout and no request to forge. */
  @Bean
  @ConditionalOnMissingBean(SecurityWebFilterChain.class)
  SecurityWebFilterChain keywardWebFilterChain(
      ServerHttpSecurity http, KeywardReactiveSecurity keyward) {
    return keyward
        .protect(http)
        .csrf(ServerHttpSecurity.CsrfSpec::disable)
        .logout(ServerHttpSecurity.LogoutSpec::disable)
        .securityContextRepository(NoOpServerSecurityContextRepository.getInstance())
        .requestCache(cache -> cache.requestCache(NoOpServerRequestCache.getInstance()))
        .authorizeExchange(
            requests -> {
              if (Actuator.PRESENT) {
                requests.matchers(EndpointRequest.to(Actuator.HEALTH)).permitAll();
              }
              requests.anyExchange().authenticated();
            })
        .build();
  }
}
