package dev.keyward.spring;

import dev.keyward.verifier.KeywardVerifier;
import org.springframework.boot.autoconfigure.AutoConfiguration;
import org.springframework.boot.context.properties.EnableConfigurationProperties;
import org.springframework.boot.security.autoconfigure.actuate.web.reactive.ReactiveManagementWebSecurityAutoConfiguration;
import org.springframework.boot.security.autoconfigure.actuate.web.servlet.ManagementWebSecurityAutoConfiguration;
import org.springframework.boot.security.autoconfigure.web.reactive.ReactiveWebSecurityAutoConfiguration;
import org.springframework.boot.security.autoconfigure.web.servlet.ServletWebSecurityAutoConfiguration;
import org.springframework.context.ApplicationEventPublisher;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Import;
import org.springframework.context.annotation.Lazy;
import org.springframework.core.env.Environment;

/** Runs one {@link KeywardVerifier} and connects it to Spring Security, health and metrics. */
@AutoConfiguration(
    before = {
      ServletWebSecurityAutoConfiguration.class,
      ManagementWebSecurityAutoConfiguration.class,
      ReactiveWebSecurityAutoConfiguration.class,
      ReactiveManagementWebSecurityAutoConfiguration.class
    })
@EnableConfigurationProperties(KeywardProperties.class)
@Import({
  ServletConfiguration.class,
  ReactiveConfiguration.class,
  HealthConfiguration.class,
  MetricsConfiguration.class
})
public final class KeywardAutoConfiguration {
  KeywardAutoConfiguration() {}

  @Bean
  RevocationEvents keywardRevocationEvents(ApplicationEventPublisher publisher) {
    return new RevocationEvents(publisher);
  }

  /** Beans are destroyed after the web server has drained, so the last request is still checked. */
  @Bean(destroyMethod = "close")
  @Lazy(false)
  KeywardVerifier keywardVerifier(
      KeywardProperties properties, Environment environment, RevocationEvents events) {
    return properties.toBuilder(environment.getProperty("spring.application.name"))
        .onRevocation(events::publish)
        .build();
  }

  @Bean
  TokenAuthenticator keywardTokenAuthenticator(KeywardVerifier verifier) {
    return new TokenAuthenticator(verifier);
  }
}
