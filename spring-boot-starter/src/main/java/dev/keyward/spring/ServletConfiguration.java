package dev.keyward.spring;

import jakarta.servlet.DispatcherType;
import org.springframework.boot.autoconfigure.condition.ConditionalOnMissingBean;
import org.springframework.boot.autoconfigure.condition.ConditionalOnWebApplication;
import org.springframework.boot.security.autoconfigure.actuate.web.servlet.EndpointRequest;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;
import org.springframework.security.config.annotation.web.builders.HttpSecurity;
import org.springframework.security.config.annotation.web.configurers.AbstractHttpConfigurer;
import org.springframework.security.config.http.SessionCreationPolicy;
import org.springframework.security.web.SecurityFilterChain;

@Configuration(proxyBeanMethods = false)
@ConditionalOnWebApplication(type = ConditionalOnWebApplication.Type.SERVLET)
final class ServletConfiguration {
  @Bean
  KeywardServletSecurity keywardServletSecurity(
      TokenAuthenticator authenticator, KeywardProperties properties) {
    return new KeywardServletSecurity(authenticator, properties.issuer());
  }

  /** No cookie authenticates here, so there is no session, no logout and no request to forge. */
  @Bean
  @ConditionalOnMissingBean(SecurityFilterChain.class)
  SecurityFilterChain keywardFilterChain(HttpSecurity http, KeywardServletSecurity keyward) {
    return keyward
        .protect(http)
        .csrf(AbstractHttpConfigurer::disable)
        .logout(AbstractHttpConfigurer::disable)
        .sessionManagement(
            sessions -> sessions.sessionCreationPolicy(SessionCreationPolicy.STATELESS))
        .authorizeHttpRequests(
            requests -> {
              requests.dispatcherTypeMatchers(DispatcherType.ERROR).permitAll();
              if (Actuator.PRESENT) {
                requests.requestMatchers(EndpointRequest.to(Actuator.HEALTH)).permitAll();
              }
              requests.anyRequest().authenticated();
            })
        .build();
  }
}
