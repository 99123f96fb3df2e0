package dev.keyward.spring;

import org.springframework.util.ClassUtils;

/** Spring Boot's actuator, which an application may or may not have. */
final class Actuator {
  static final String HEALTH = "health";
  static final boolean PRESENT =
      ClassUtils.isPresent(
          "org.springframework.boot.actuate.autoconfigure.endpoint.web.WebEndpointAutoConfiguration",
          Actuator.class.getClassLoader());

  private Actuator() {}
}
