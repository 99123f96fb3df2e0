package dev.keyward.e2e.faults;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.keyward.e2e.fixture.Http;
import java.io.IOException;
import java.net.URLEncoder;
import java.util.Base64;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.stream.Stream;

/** Sends secrets where they do not belong, to draw out errors that quote them. */
record Misplacer(Cluster cluster, LeakSearch leaks) {
  void misplace(Key key) throws IOException {
    List<String> secrets =
        List.of(
            key.secret().text(),
            key.token.text(),
            cluster.exported("hash").get(0),
            cluster.exported("proof").get(0),
            cluster.deployment.adminToken());
    for (String secret : secrets) {
      for (String text : List.of(secret, secret + "x")) {
        sendToTokenService(cluster.tokenServices().get(0).http(), text);
        sendToKeyService(cluster.keyServices().get(0).admin(), text);
      }
      // Only a damaged key: the real one would be revoked.
      leaks.addError(
          cluster.keyServices().get(0).http().post("/api/v1/leaks", Map.of("key", secret + "x")));
    }
  }

  private void sendToTokenService(Http http, String text) {
    String basic = Base64.getEncoder().encodeToString((text + ":" + text).getBytes(UTF_8));
    Stream.of(
            http.get("/api/v0/secret?secret=" + encode(text)),
            http.get("/" + encode(text)),
            http.post("/api/v0/auth", "{\"secret\": " + text),
            http.form("/oauth2/token", "grant_type", text, "client_id", text),
            http.header("Authorization", "Basic " + basic)
                .form("/oauth2/token", "grant_type", "client_credentials", "scope", text),
            http.bearer(text).form("/oauth2/introspect", "token", text),
            http.header("X-API-Key", text + "x").header("X-Forwarded-For", text).get("/check"))
        .forEach(leaks::addError);
  }

  private void sendToKeyService(Http admin, String text) {
    Stream.of(
            admin.get("/api/v1/keys/" + encode(text)),
            admin.get("/api/v1/keys?status=" + encode(text)),
            admin.get("/api/v1/audit?cursor=" + encode(text)),
            admin.post("/api/v1/keys", Map.of(text, text)),
            admin.post("/api/v1/keys", Map.of("name", "n", "expiresAt", text)),
            admin.post("/api/v1/keys", Map.of("name", "n", "allowedCidrs", List.of(text))),
            admin.post("/api/v1/explain", Map.of("credential", text)),
            admin.post("/api/v1/import", text),
            admin.post("/api/v1/import", Map.of("id", text, "name", "n", "hash", text)),
            admin.post(
                "/api/v1/import?dryRun=true",
                Map.of("id", UUID.randomUUID(), "name", "n", "hash", text, text, text)))
        .forEach(leaks::addError);
  }

  private static String encode(String text) {
    return URLEncoder.encode(text, UTF_8);
  }
}
