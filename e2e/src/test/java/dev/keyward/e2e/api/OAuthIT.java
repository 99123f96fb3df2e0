package dev.keyward.e2e.api;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.keyward.e2e.fixture.Deployment;
import dev.keyward.e2e.fixture.Http;
import dev.keyward.e2e.fixture.IssuedKey;
import dev.keyward.e2e.fixture.KeyNode;
import dev.keyward.e2e.fixture.Reply;
import java.util.Base64;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class OAuthIT {
  private static final String TOKEN = "/oauth2/token";
  private static final String INTROSPECT = "/oauth2/introspect";
  private static final String CHALLENGE = "WWW-Authenticate";

  private final KeyNode keys = Deployment.shared().keyService();
  private final Http http = Deployment.shared().tokenService().http();
  private final IssuedKey key =
      keys.createKey(Map.of("name", "client", "scopes", List.of("read", "write")));

  private Http basic(String id, String secret) {
    return http.header(
        "Authorization",
        "Basic " + Base64.getEncoder().encodeToString((id + ":" + secret).getBytes(UTF_8)));
  }

  private static Reply grant(Http client, String path, String... more) {
    return client.form(
        path,
        Stream.concat(Stream.of("grant_type", "client_credentials"), Stream.of(more))
            .toArray(String[]::new));
  }

  private static void assertError(Reply reply, int status, String error) {
    assertThat(reply.expect(status).text("/error")).isEqualTo(error);
    assertThat(reply.header("Content-Type")).isEqualTo("application/json");
  }

  @Test
  void grantsToBasicPercentEncodedBasicAndBodyCredentials() {
    UnaryOperator<String> encoded = text -> text.replace("-", "%2D").replace("_", "%5F");

    for (Reply reply :
        List.of(
            grant(basic(key.id(), key.key()), TOKEN),
            grant(basic(encoded.apply(key.id()), encoded.apply(key.key())), TOKEN),
            grant(http, TOKEN, "client_id", key.id(), "client_secret", key.key(), "scope", ""))) {
      assertThat(reply.expect(200).text("/scope")).isEqualTo("read write");
      assertThat(reply.text("/expires_in")).isEqualTo("900");
      assertThat(reply.header("Pragma")).isEqualTo("no-cache");
    }
  }

  @Test
  void credentialsInBothPlacesMustBeTheSame() {
    IssuedKey other = keys.createKey(Map.of("name", "o", "scopes", List.of("keyward:introspect")));
    Http client = basic(other.id(), other.key());

    grant(client, TOKEN, "client_id", other.id(), "client_secret", other.key()).expect(200);
    grant(client, TOKEN, "client_secret", other.key()).expect(200);
    client
        .form(INTROSPECT, "token", "x", "client_id", other.id(), "client_secret", other.key())
        .expect(200);
    for (Reply differing :
        List.of(
            grant(client, TOKEN, "client_id", key.id(), "client_secret", key.key()),
            grant(client, TOKEN, "client_id", key.id(), "client_secret", other.key()),
            grant(client, TOKEN, "client_id", other.id(), "client_secret", other.key() + "x"),
            grant(http.bearer(other.key()), TOKEN, "client_secret", other.key()))) {
      assertError(differing, 400, "invalid_request");
    }
    assertError(grant(basic("a", "b"), TOKEN, "client_secret", "b"), 401, "invalid_client");
  }

  @Test
  void introspectionChallengesACallerInTheSchemeThatItUsed() {
    assertThat(http.bearer("x").form(INTROSPECT, "token", "x").expect(401).header(CHALLENGE))
        .isEqualTo("Bearer realm=\"keyward\", error=\"invalid_token\"");
    assertThat(http.bearer(key.key()).form(INTROSPECT, "token", "x").expect(403).header(CHALLENGE))
        .isEqualTo("Bearer realm=\"keyward\", error=\"insufficient_scope\"");
    assertThat(basic(key.id(), "x").form(INTROSPECT, "token", "x").expect(401).header(CHALLENGE))
        .startsWith("Basic ");
  }

  @Test
  void theAuthorizationEndpointRefusesWithoutRedirecting() {
    Reply reply = http.get("/oauth2/authorize?response_type=code&redirect_uri=https://a.example");

    assertError(reply, 400, "unsupported_response_type");
    assertThat(reply.header("Location")).isNull();
  }

  @Test
  void scopeNarrowsAndNeverWidens() {
    Http client = basic(key.id(), key.key());
    String token = grant(client, TOKEN, "scope", "read").expect(200).text("/access_token");

    assertThat(Tokens.claims(token).path("scope").asText()).isEqualTo("read");
    http.bearer(token).header("X-Keyward-Require-Scope", "write").get("/check").expect(403);
    assertError(grant(client, TOKEN, "scope", "read admin"), 400, "invalid_scope");
  }

  @Test
  void answersBadRequestsAsRfc6749Says() {
    Http client = basic(key.id(), key.key());

    assertError(grant(client, TOKEN, "grant_type", "client_credentials"), 400, "invalid_request");
    assertError(
        grant(http, TOKEN + "?client_secret=" + key.key(), "client_id", key.id()),
        400,
        "invalid_request");
    assertError(client.post(TOKEN), 400, "invalid_request");
    assertError(client.form(TOKEN, "grant_type", "password"), 400, "unsupported_grant_type");
    assertError(grant(http, TOKEN), 401, "invalid_client");
    assertError(grant(http.header("Authorization", "Basic !"), TOKEN), 401, "invalid_client");
    Reply otherId = grant(basic(UUID.randomUUID().toString(), key.key()), TOKEN);
    assertError(otherId, 401, "invalid_client");
    assertThat(otherId.header("WWW-Authenticate")).startsWith("Basic ");
  }

  @Test
  void introspectionNeedsItsScopeAndSaysNothingOfADeadToken() {
    IssuedKey server =
        keys.createKey(Map.of("name", "server", "scopes", List.of("keyward:introspect")));
    String token = grant(basic(key.id(), key.key()), TOKEN).text("/access_token");

    assertError(http.form(INTROSPECT, "token", token), 401, "invalid_client");
    assertError(
        basic(key.id(), key.key()).form(INTROSPECT, "token", token), 403, "insufficient_scope");
    for (Http caller : List.of(basic(server.id(), server.key()), http.bearer(server.key()))) {
      Reply live = caller.form(INTROSPECT, "token", token).expect(200);
      assertThat(List.of(live.text("/active"), live.text("/client_id"), live.text("/scope")))
          .containsExactly("true", key.id(), "read write");
    }

    keys.revoke(key.id());
    assertThat(basic(server.id(), server.key()).form(INTROSPECT, "token", token).expect(200).body())
        .isEqualTo("{\"active\":false}");
  }

  @Test
  void forwardAuthSetsEveryHeaderForAnyMethodAndPath() {
    IssuedKey plain = keys.createKey("Zürich\r\nX: 1");

    for (String method : List.of("GET", "POST", "DELETE", "OPTIONS", "PURGE")) {
      Reply reply =
          http.header("X-API-Key", plain.key())
              .header("X-Keyward-Owner", "forged")
              .send(method, "/check/a//b%2Fc;d?scope=x")
              .expect(200);
      assertThat(
              Stream.of("Key-Id", "Name", "Owner", "Scope")
                  .map(name -> reply.header("X-Keyward-" + name)))
          .containsExactly(plain.id(), "Z%C3%BCrich%0D%0AX%3A%201", "-", "-");
    }
  }
}
