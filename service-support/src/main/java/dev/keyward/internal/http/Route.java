package dev.keyward.internal.http;

import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import org.springframework.http.HttpMethod;
import reactor.core.publisher.Mono;

/**
 * One operation.
 *
 * @param method null for any method
 * @param path a Spring path pattern
 */
public record Route(@Nullable HttpMethod method, String path, Function<Call, Mono<Reply>> handler) {
  public static Route get(String path, Function<Call, Mono<Reply>> handler) {
    return new Route(HttpMethod.GET, path, handler);
  }

  public static Route post(String path, Function<Call, Mono<Reply>> handler) {
    return new Route(HttpMethod.POST, path, handler);
  }

  boolean takes(HttpMethod requested) {
    return method == null
        || method.equals(requested)
        || (method.equals(HttpMethod.GET) && requested.equals(HttpMethod.HEAD));
  }
}
