package dev.keyward.spring;

import dev.keyward.verifier.KeywardVerifier;
import org.springframework.boot.autoconfigure.condition.ConditionalOnClass;
import org.springframework.boot.health.autoconfigure.contributor.ConditionalOnEnabledHealthIndicator;
import org.springframework.boot.health.contributor.Health;
import org.springframework.boot.health.contributor.HealthIndicator;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;

@Configuration(proxyBeanMethods = false)
@ConditionalOnClass(HealthIndicator.class)
final class HealthConfiguration {
  /** Out of service rather than down: a restart would not bring Kafka back. */
  @Bean
  @ConditionalOnEnabledHealthIndicator("keyward")
  HealthIndicator keywardHealthIndicator(KeywardVerifier verifier) {
    return () -> {
      Health.Builder health = verifier.isReady() ? Health.up() : Health.outOfService();
      verifier.viewAge().ifPresent(age -> health.withDetail("viewAgeMillis", age.toMillis()));
      return health.withDetail("node", verifier.nodeId()).build();
    };
  }
}
