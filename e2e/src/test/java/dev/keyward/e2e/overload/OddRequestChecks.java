package dev.keyward.e2e.overload;

import static dev.keyward.e2e.overload.Target.MARK;
import static org.assertj.core.api.Assertions.assertThat;

import dev.keyward.e2e.fixture.IssuedKey;
import dev.keyward.e2e.fixture.Node;
import dev.keyward.e2e.fixture.Wire;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

/** Nothing odd gives a 5xx or comes back in the answer. {@link OverloadIT} searches the logs. */
abstract class OddRequestChecks {
  private static final List<String> ACTUATOR =
      List.of(
          "GET /actuator",
          "GET /actuator/health",
          "GET /actuator/health/readiness",
          "POST /actuator/health",
          "GET /actuator/prometheus");

  /** A # stands for the mark. An unknown parameter is named, unless it has a digit as keys do. */
  private static final List<String> URL_ENDS =
      marked(
          "/#",
          "#",
          ";#",
          ";#=%",
          "/%#",
          "/%00#",
          "/%ff%0a#",
          "/../#",
          "//#",
          "/{#}",
          "/\u00fd#",
          "/\\#|",
          "?#7",
          "?%#=%",
          "?#7=\u00fd",
          "?&=&&#7=%00",
          "?includedNames=(#",
          "?format=#",
          "?limit=#",
          "?cursor=#",
          "?status=#",
          "?keyId=#",
          "?waitSeconds=#",
          "?dryRun=#",
          "?owner=%00#",
          "?actor=%00#",
          "?q=%5C(#%ED%A0%80",
          "?secret=#&token=#");

  private static final List<String> HEADERS =
      marked(
          "Content-Type: #",
          "Content-Type: */*;#",
          "Content-Type: application/json;charset=#",
          "Content-Type: application/x-www-form-urlencoded;charset=#",
          "Content-Type: multipart/form-data",
          "Content-Type: multipart/form-data;boundary=\"#",
          "Content-Type: multipart/form-data;boundary=#;charset=\u00fd",
          "Accept: #",
          "Accept: text/#",
          "Accept: */*;q=#",
          "Accept: text/plain;charset=#",
          "Accept: application/json;charset=#",
          "Accept: text/html,#/#",
          "Accept: " + "a/#,".repeat(80),
          "Accept-Language: #;q=x",
          "Accept-Charset: #",
          "Accept-Encoding: #;q=",
          "Range: bytes=#",
          "Cookie: #=\"\u00fd;;=",
          "Origin: #://[",
          "Origin: http://#\r\nAccess-Control-Request-Method: #",
          "Host: [#:x",
          "Forwarded: for=#;host=[",
          "X-Forwarded-For: #,,[",
          "If-Match: \"#",
          "If-None-Match: #",
          "If-Modified-Since: #",
          "Idempotency-Key: \u00fd#",
          "Expect: #",
          "Connection: upgrade\r\nUpgrade: #",
          "Content-Encoding: #",
          "Transfer-Encoding: #",
          "Content-Length: #",
          "Authorization: Basic #\u00fd",
          "x-auth: #.#.#",
          "X-API-Key: \u00fd#",
          "X-Keyward-Require-Scope: #\u00fd",
          "traceparent: #",
          "#\u0000: \u0000",
          " #");

  private static final List<String> BODIES =
      marked(
          "#",
          "\u00fd\u0000#",
          "\u0000\u0000\u0000{#",
          "\u00ff\u00fe{\u0000#",
          "null",
          "[\"#\"]",
          "{\"#\":1,\"#\":2}",
          "{\"name\":{\"#\":1},\"owner\":[],\"key\":1,\"credential\":[]}",
          "{\"name\":\"\\ud800#\",\"reason\":\"\\u0000#\",\"secret\":\"\\ud800\"}",
          "{\"graceSeconds\":1e999999999999}",
          "{\"tokenTtlSeconds\":" + "9".repeat(5_000) + "}",
          "{\"expiresAt\":\"+999999999-12-31T23:59:59Z\"}",
          "secret=%#&secret=%");

  private static final List<String> PARTS =
      marked(
          "",
          "--b",
          "--b\r\n#",
          "--b\r\n\r\n#\r\n--b--",
          "--b\r\n#\r\n\r\n\r\n--b--",
          "--b\r\nContent-Disposition: #;name\r\n\r\n\r\n--b--",
          "--b\r\nContent-Disposition: form-data;name=secret;filename*=#''%\r\n\r\n#\r\n--b--",
          "--b\r\nContent-Disposition: form-data;name=secret;filename=#\r\n\r\n#\r\n--b--",
          "--b\r\nContent-Disposition: form-data;name=secret\r\nContent-Type: #\r\n\r\n#\r\n--b--",
          "--b\r\nContent-Disposition: form-data;name=secret\r\n\r\n#",
          "--b\r\nContent-Disposition: form-data;name=#\r\n\r\n#\r\n".repeat(500) + "--b--",
          "--b\r\n" + "#: #\r\n".repeat(2_000) + "\r\n\r\n--b--");

  private final Target target;
  private final List<String> faults = new ArrayList<>();

  OddRequestChecks(Target target) {
    this.target = target;
  }

  @AfterEach
  void noAnswerWasAFault() {
    assertThat(faults).isEmpty();
  }

  @Test
  void anExportIsRefusedWhereItsEndCouldNotBeTold() {
    String request =
        Wire.head("GET /api/v1/export", target.adminHeader()).replace("HTTP/1.1", "HTTP/1.0");

    Wire.Answer answer = Wire.ask(target.keys, request);

    assertThat(answer.status()).isEqualTo(400);
    assertThat(answer.body()).contains("must be HTTP/1.1");
  }

  @Test
  void pathsQueriesHeadersAndBodiesOnEveryRoute() {
    for (Node node : target.nodes()) {
      String admin = target.adminHeader();
      for (String route : routes(node)) {
        URL_ENDS.forEach(end -> send(node, Wire.head(route + end, admin)));
        HEADERS.forEach(header -> send(node, Wire.withBody(route, "{}", admin, header)));
        send(node, Wire.head(route.replaceFirst("\\w+", MARK), admin));
        if (route.startsWith("P")) {
          String json = "Content-Type: application/json";
          BODIES.forEach(body -> send(node, Wire.withBody(route, body, admin, json)));
          BODIES.forEach(body -> send(node, Wire.withBody(route, body, admin)));
          send(node, Wire.head(route, admin, "Transfer-Encoding: chunked") + MARK + "\r\n");
        }
      }
    }
  }

  @Test
  void brokenMultipartIsRefusedLikeAnyBadKey() {
    for (String body : PARTS) {
      String request =
          Wire.withBody("POST /api/auth", body, "Content-Type: multipart/form-data; boundary=b");
      assertThat(Wire.ask(target.tokens, request).status()).as(body).isEqualTo(401);
    }
  }

  @Test
  void aBodyWithABrokenChunkIsNotActedOn() {
    IssuedKey key = target.keys.createKey("broken chunk");
    String head =
        Wire.head(
            "POST " + key.path() + "/revoke", target.adminHeader(), "Transfer-Encoding: chunked");

    assertThat(Wire.ask(target.keys, head + Wire.chunk("{}") + "zz\r\n").status())
        .isEqualTo(Wire.CLOSED);

    assertThat(target.keys.admin().post(key.path() + "/disable").expect(200).text("/version"))
        .isEqualTo("2");
  }

  @Test
  void whatIsHardlyHttp() {
    for (Node node : target.nodes()) {
      marked(
              "#",
              "GET /# #/9.9",
              "GET # HTTP/1.1",
              "OPTIONS * HTTP/1.1",
              "GET ?# HTTP/1.1",
              "CONNECT #:1 HTTP/1.1",
              "GET #:# HTTP/1.1",
              "GET http://#:x/ HTTP/1.1",
              "GET //# HTTP/1.0",
              "GET /# HTTP/1.1\r\nHost: #:99999999999",
              "PRI * HTTP/2.0\r\n\r\n#",
              "GET /# HTTP/3.0",
              "\u0016\u0003\u0001#")
          .forEach(start -> send(node, start + "\r\n\r\n"));
    }
  }

  private List<String> routes(Node node) {
    List<String> routes = new ArrayList<>(ACTUATOR);
    String id = target.keys.createKey("odd").id();
    for (var path : node.http().get("/openapi.json").json().get("paths").properties()) {
      String concrete = path.getKey().replaceAll("\\{\\w+}", id);
      Stream.of("GET", "POST", "PATCH", "DELETE")
          .filter(method -> path.getValue().has(method.toLowerCase(Locale.ROOT)))
          .forEach(method -> routes.add(method + " " + concrete));
    }
    assertThat(routes).hasSizeGreaterThan(ACTUATOR.size() + 5);
    return routes;
  }

  private void send(Node node, String request) {
    Wire.Answer answer =
        Wire.ask(
            node,
            request.replace("Host: test", "Host: test\r\nX-Forwarded-For: " + target.newAddress()));
    if (answer.status() >= 500 || (answer.head() + answer.body()).contains(MARK)) {
      faults.add(
          "%s gave %d to %.150s"
              .formatted(
                  node.name(),
                  answer.status(),
                  request.replace(target.adminHeader(), "").replace("\r\n", " | ")));
    }
  }

  private static List<String> marked(String... templates) {
    return Stream.of(templates).map(template -> template.replace("#", MARK)).toList();
  }
}
