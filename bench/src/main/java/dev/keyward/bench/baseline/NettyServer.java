package dev.keyward.bench.baseline;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.keyward.bench.process.Server;
import java.io.IOException;
import java.util.HashMap;
import java.util.Map;
import java.util.function.BiFunction;
import org.reactivestreams.Publisher;
import reactor.core.publisher.Mono;
import reactor.netty.http.server.HttpServer;
import reactor.netty.http.server.HttpServerRequest;
import reactor.netty.http.server.HttpServerResponse;

/** Bare Reactor Netty with fixed replies. */
public final class NettyServer {
  private NettyServer() {}

  /** Takes the port, and the replies as JSON. */
  public static void main(String[] args) throws IOException {
    Map<String, BiFunction<HttpServerRequest, HttpServerResponse, Publisher<Void>>> routes =
        new HashMap<>();
    for (FixedReply reply : FixedReply.parse(args[1])) {
      byte[] body = reply.body().getBytes(UTF_8);
      routes.put(
          reply.path(),
          (request, response) -> {
            reply.headers().forEach(response::header);
            return response.sendByteArray(Mono.just(body));
          });
    }
    HttpServer.create()
        .host(Server.HOST)
        .port(Integer.parseInt(args[0]))
        .handle(
            (request, response) -> {
              var route = routes.get(request.uri());
              return route == null ? response.sendNotFound() : route.apply(request, response);
            })
        .bindNow()
        .onDispose()
        .block();
  }
}
