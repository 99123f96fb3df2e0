package dev.keyward.sample;

import dev.keyward.spring.KeywardReactiveSecurity;
import org.springframework.boot.SpringApplication;
import org.springframework.boot.autoconfigure.SpringBootApplication;
import org.springframework.context.annotation.Bean;
import org.springframework.security.config.web.server.ServerHttpSecurity;
import org.springframework.security.web.server.SecurityWebFilterChain;
import org.springframework.security.web.server.context.NoOpServerSecurityContextRepository;
import org.springframework.security.web.server.savedrequest.NoOpServerRequestCache;

/** Starts the sample service. */
@SpringBootApplication(proxyBeanMethods = false)
public class SampleService {
  public static void main(String[] args) {
    SpringApplication.run(SampleService.class, args);
  }

  /** Without this bean, every route but health would need a token, with any scope or none. */
  @Bean
  SecurityWebFilterChain api(ServerHttpSecurity http, KeywardReactiveSecurity keyward) {
    return keyward
        .protect(http)
        .csrf(ServerHttpSecurity.CsrfSpec::disable)
        .logout(ServerHttpSecurity.LogoutSpec::disable)
        .securityContextRepository(NoOpServerSecurityContextRepository.getInstance())
        .requestCache(cache -> cache.requestCache(NoOpServerRequestCache.getInstance()))
        .authorizeExchange(
            requests -> {
              requests.pathMatchers("/actuator/health/**", "/actuator/prometheus").permitAll();
              requests.pathMatchers("/reports/**").hasAuthority("SCOPE_reports:read");
              requests.anyExchange().authenticated();
            })
        .build();
  }
}
