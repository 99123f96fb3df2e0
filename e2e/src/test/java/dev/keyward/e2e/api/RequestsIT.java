package dev.keyward.e2e.api;

import static org.assertj.core.api.Assertions.assertThat;

import dev.keyward.e2e.fixture.Deployment;
import dev.keyward.e2e.fixture.Http;
import dev.keyward.e2e.fixture.IssuedKey;
import dev.keyward.e2e.fixture.KeyNode;
import dev.keyward.e2e.fixture.Reply;
import dev.keyward.e2e.fixture.TokenNode;
import dev.keyward.e2e.fixture.Wire;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** What the services make of a request's path and query. */
class RequestsIT {
  private final KeyNode keys = Deployment.shared().keyService();
  private final TokenNode tokens = Deployment.shared().tokenService();
  private final IssuedKey key =
      keys.createKey(Map.of("name", "paths", "scopes", List.of("a", "b:read", "c/d+e")));

  private int status(String target, String credential) {
    return Wire.ask(tokens, Wire.head("GET " + target, "X-API-Key: " + credential)).status();
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "/items?f=a|b",
        "?q={\"a\":1}",
        "?p=100%",
        "/100%/%zz;a=%",
        "/[a]^`<b>\\",
        "/caf\u00c3\u00a9/\u00ff/%ff%00",
        "/a#b#c",
        "//../..?secret=1"
      })
  void whatAProxyAppendsNeverChangesTheAnswer(String rest) {
    assertThat(status("/check" + rest, key.key())).isEqualTo(200);
    assertThat(status("/check" + rest, "x")).isEqualTo(401);
    assertThat(status("/require/a" + rest, key.key())).isEqualTo(200);
    assertThat(status("/require/z" + rest, key.key())).isEqualTo(403);
  }

  @Test
  void requireNeedsEveryScopeInThePathAndInTheHeader() {
    for (String credential : List.of(key.key(), tokens.token(key.key()))) {
      Http client = tokens.http().bearer(credential);

      Reply allowed = client.post("/require/a%20b:read%20c%2Fd+e/orders/7").expect(200);
      assertThat(allowed.header("X-Keyward-Key-Id")).isEqualTo(key.id());
      for (String scopes : List.of("a%20z", "a;z", "z/../a", "z/../../check", "z?scopes=a")) {
        client.get("/require/" + scopes).expect(403);
      }
      client.header("X-Keyward-Require-Scope", "z").get("/require/a").expect(403);
      client.header("X-Keyward-Require-Scope", "a").get("/require/z").expect(403);
      client.get("/require/%20/a").expect(400);
      for (String noScope : List.of("/require", "/require/", "/require//a")) {
        client.get(noScope).expect(404);
      }
    }
    tokens.http().get("/require/a").expect(401);
  }

  @ParameterizedTest
  @CsvSource({
    "GET,  /api/v1/keys?ownerId=acme,      ownerId",
    "GET,  /api/v1/audit?since=2020-01-01, since",
    "GET,  /api/v1/export?owner=acme,      owner",
    "POST, /api/v1/import?dryrun=true,     dryrun",
    "POST, /api/v1/import?dryRun,          dryRun",
  })
  void aQueryParameterThatWouldBeIgnoredIsRefusedByName(String method, String target, String name) {
    assertThat(keys.admin().send(method, target).expect(400).text("/field")).isEqualTo(name);
  }

  @Test
  void aRefusedQueryChangesNothing() {
    keys.admin().post(key.path() + "/disable?wait=5").expect(400);

    assertThat(keys.admin().get(key.path() + "?_=1").expect(200).text("/status"))
        .isEqualTo("active");
  }

  @Test
  void routesThatNoParameterCouldChangeTakeAny() {
    keys.http().get("/?from=wiki").expect(200);
    keys.http().get("/openapi.json?v=2").expect(200);
    keys.http().post("/api/v1/leaks?from=scanner", Map.of("key", "x")).expect(202);
    tokens.http().get("/.well-known/jwks.json?v=2").expect(200);
    String token =
        tokens.http().form("/api/v0/auth?v=2", "secret", key.key()).expect(200).text("/token");
    tokens.http().bearer(token).get("/api/v0/secret?v=2").expect(200);
  }
}
