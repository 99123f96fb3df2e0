package dev.keyward.e2e.api;

import static org.assertj.core.api.Assertions.assertThat;

import dev.keyward.e2e.fixture.Deployment;
import dev.keyward.e2e.fixture.Http;
import dev.keyward.e2e.fixture.IssuedKey;
import dev.keyward.e2e.fixture.Reply;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;

/** Services that are reached from another origin, or behind a path prefix. */
class OriginsAndPrefixesIT {
  private static final String ORIGIN = "https://docs.example";
  private static final String ALLOW_ORIGIN = "Access-Control-Allow-Origin";
  private static Deployment system;

  @BeforeAll
  static void start() {
    system =
        Deployment.create()
            .set("keyward.cors-origins", "http://localhost:3000, " + ORIGIN)
            .set("keyward.trusted-proxies", "127.0.0.1/32")
            .start(1, 1);
  }

  @AfterAll
  static void stop() {
    system.close();
  }

  private static Reply preflight(Http http, String origin, String path) {
    return http.header("Origin", origin)
        .header("Access-Control-Request-Method", "POST")
        .header("Access-Control-Request-Headers", "authorization,x-requested-with")
        .send("OPTIONS", path);
  }

  @Test
  void aListedOriginMayUseTheTokenAndDiscoveryRoutes() {
    Http http = system.tokenService().http();
    Http page = http.header("Origin", ORIGIN);
    IssuedKey key = system.keyService().createKey("page");

    Reply preflight = preflight(http, ORIGIN, "/oauth2/token").expect(204);
    assertThat(preflight.header("Access-Control-Allow-Methods")).isEqualTo("POST");
    assertThat(preflight.header("Access-Control-Allow-Headers")).isEqualTo("Authorization, *");
    for (Reply reply :
        List.of(
            preflight,
            page.form("/api/v0/auth", "secret", key.key()).expect(200),
            page.form("/oauth2/token", "grant_type", "client_credentials").expect(401),
            page.get("/.well-known/jwks.json").expect(200),
            page.get("/.well-known/openid-configuration").expect(200),
            page.get("/.well-known/oauth-authorization-server").expect(200))) {
      assertThat(reply.header(ALLOW_ORIGIN)).isEqualTo(ORIGIN);
      assertThat(reply.header("Vary")).isEqualTo("Origin");
      assertThat(reply.header("Access-Control-Allow-Credentials")).isNull();
    }
  }

  @Test
  void otherOriginsAndRoutesStayClosed() {
    Http http = system.tokenService().http();

    for (Reply reply :
        List.of(
            preflight(http, "https://other.example", "/oauth2/token").expect(403),
            http.header("Origin", "https://other.example").get("/.well-known/jwks.json"),
            preflight(http, ORIGIN, "/check").expect(401),
            preflight(http, ORIGIN, "/require/a/b").expect(401),
            preflight(http, ORIGIN, "/oauth2/introspect").expect(405),
            preflight(system.keyService().http(), ORIGIN, "/api/v1/keys").expect(405),
            preflight(Deployment.shared().tokenService().http(), ORIGIN, "/oauth2/token")
                .expect(405))) {
      assertThat(reply.header(ALLOW_ORIGIN)).isNull();
    }
  }

  @Test
  void locationKeepsThePrefixThatATrustedProxyNames() {
    assertThat(location(system, "/keyward/")).startsWith("/keyward/api/v1/keys/");
    assertThat(location(system, "//other.example")).startsWith("/api/v1/keys/");
    assertThat(location(Deployment.shared(), "/keyward")).startsWith("/api/v1/keys/");
  }

  private static String location(Deployment behind, String prefix) {
    return behind
        .keyService()
        .admin()
        .header("X-Forwarded-Prefix", prefix)
        .post("/api/v1/keys", Map.of("name", "prefixed"))
        .expect(201)
        .header("Location");
  }
}
