package dev.keyward.spring;

import dev.keyward.verifier.KeywardVerifier;
import io.micrometer.core.instrument.FunctionCounter;
import io.micrometer.core.instrument.Gauge;
import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.binder.MeterBinder;
import java.util.Locale;
import java.util.concurrent.atomic.LongAdder;
import org.springframework.boot.autoconfigure.condition.ConditionalOnClass;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;

/** Metrics that a token service also has go by the same names, so one alert covers both. */
@Configuration(proxyBeanMethods = false)
@ConditionalOnClass(MeterBinder.class)
final class MetricsConfiguration {
  @Bean
  MeterBinder keywardMetrics(KeywardVerifier verifier, TokenAuthenticator answers) {
    return meters -> {
      Gauge.builder("keyward.view.ready", verifier, v -> v.isReady() ? 1 : 0).register(meters);
      Gauge.builder("keyward.view.age", verifier, MetricsConfiguration::ageSeconds)
          .baseUnit("seconds")
          .register(meters);
      count(meters, "keyward.tokens.accepted", answers.accepted);
      count(meters, "keyward.tokens.unavailable", answers.unavailable);
      answers.refused.forEach(
          (reason, total) -> {
            String code = reason.name().toLowerCase(Locale.ROOT);
            count(meters, "keyward.refusals", total, "credential", "token", "reason", code);
          });
    };
  }

  private static void count(MeterRegistry meters, String name, LongAdder total, String... tags) {
    FunctionCounter.builder(name, total, LongAdder::doubleValue).tags(tags).register(meters);
  }

  private static double ageSeconds(KeywardVerifier verifier) {
    return verifier.viewAge().map(age -> age.toMillis() / 1000.0).orElse(Double.NaN);
  }
}
