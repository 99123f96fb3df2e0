package dev.keyward.bench.baseline;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.keyward.bench.process.Server;
import java.io.IOException;
import org.springframework.boot.ApplicationArguments;
import org.springframework.boot.WebApplicationType;
import org.springframework.boot.autoconfigure.ImportAutoConfiguration;
import org.springframework.boot.builder.SpringApplicationBuilder;
import org.springframework.boot.http.codec.autoconfigure.CodecsAutoConfiguration;
import org.springframework.boot.reactor.netty.autoconfigure.NettyReactiveWebServerAutoConfiguration;
import org.springframework.boot.webflux.autoconfigure.HttpHandlerAutoConfiguration;
import org.springframework.boot.webflux.autoconfigure.WebFluxAutoConfiguration;
import org.springframework.boot.webflux.autoconfigure.error.ErrorWebFluxAutoConfiguration;
import org.springframework.context.annotation.Bean;
import org.springframework.web.reactive.function.server.RouterFunction;
import org.springframework.web.reactive.function.server.RouterFunctions;
import org.springframework.web.reactive.function.server.ServerResponse;
import reactor.core.publisher.Mono;

/** Boot's WebFlux with functional routes and fixed replies: no actuator, metrics or security. */
@ImportAutoConfiguration({
  NettyReactiveWebServerAutoConfiguration.class,
  HttpHandlerAutoConfiguration.class,
  WebFluxAutoConfiguration.class,
  ErrorWebFluxAutoConfiguration.class,
  CodecsAutoConfiguration.class
})
public final class WebFluxServer {
  WebFluxServer() {}

  /** Takes the port, and the replies as JSON. */
  public static void main(String[] args) {
    new SpringApplicationBuilder(WebFluxServer.class)
        .web(WebApplicationType.REACTIVE)
        .properties("server.address=" + Server.HOST, "server.port=" + args[0])
        .run(args[1]);
  }

  @Bean
  RouterFunction<ServerResponse> routes(ApplicationArguments arguments) throws IOException {
    RouterFunctions.Builder routes = RouterFunctions.route();
    for (FixedReply reply : FixedReply.parse(arguments.getSourceArgs()[0])) {
      ServerResponse.BodyBuilder ok = ServerResponse.ok();
      reply.headers().forEach(ok::header);
      Mono<ServerResponse> response =
          reply.body().isEmpty() ? ok.build() : ok.bodyValue(reply.body().getBytes(UTF_8));
      routes.GET(reply.path(), request -> response);
    }
    return routes.build();
  }
}
