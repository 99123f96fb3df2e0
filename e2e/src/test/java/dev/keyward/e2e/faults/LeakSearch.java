package dev.keyward.e2e.faults;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.keyward.e2e.fixture.Reply;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Base64;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.concurrent.ConcurrentHashMap;
import java.util.regex.Pattern;

/** Collects a run's secrets and what the system said, and looks for the one in the other. */
final class LeakSearch {
  /** Any run of this many characters of a secret gives it away. A token is known by its end. */
  private static final int FRAGMENT = 16;

  /** For secrets that the run never got to see, such as a key whose reply was lost. */
  private static final Pattern SHAPES =
      Pattern.compile(
          "kw_[\\w-]{40}|eyJ[\\w-]{10,}\\.eyJ|\\$argon2\\w*\\$v=\\d+\\$m=\\d|[pr]1\\.[\\w-]{43}");

  private final Map<String, String> kindByFragment = new ConcurrentHashMap<>();
  private final Set<String> errorBodies = ConcurrentHashMap.newKeySet();
  private final Set<String> metricLines = ConcurrentHashMap.newKeySet();

  /** In each spelling. The start of a key is only its id, which is no secret. */
  void addKey(String issued) {
    String bare = issued.substring("kw_".length(), issued.length() - 8);
    String decoded = new String(Base64.getUrlDecoder().decode(bare), UTF_8);
    add("key", bare.substring(bare.length() / 2));
    add("key", decoded.substring(decoded.indexOf('.') + 1));
  }

  void addToken(String token) {
    add("token", token.substring(token.length() - FRAGMENT));
  }

  void addHash(String phc) {
    add("hash", phc.substring(phc.lastIndexOf('$') + 1));
  }

  void add(String kind, String secret) {
    for (int i = 0; i + FRAGMENT <= secret.length(); i++) {
      kindByFragment.put(secret.substring(i, i + FRAGMENT), kind);
    }
  }

  void addError(Reply reply) {
    addErrorBody(reply.body());
    reply.headers().map().values().forEach(errorBodies::addAll);
  }

  void addErrorBody(String body) {
    errorBodies.add(body);
  }

  void addMetrics(String page) {
    page.lines().forEach(metricLines::add);
  }

  /** Says what kind of secret is where, and never quotes it. */
  List<String> search(List<Path> logs) throws IOException {
    assertThat(Set.copyOf(kindByFragment.values()))
        .contains("key", "token", "hash", "admin token", "proof", "proof key");
    assertThat(errorBodies).isNotEmpty();
    assertThat(metricLines).isNotEmpty();
    List<String> found = new ArrayList<>();
    found.addAll(search("the error bodies", String.join("\n", errorBodies)));
    found.addAll(search("the metrics", String.join("\n", metricLines)));
    for (Path log : logs) {
      found.addAll(search(log.toString(), Files.readString(log, ISO_8859_1)));
    }
    return found;
  }

  Set<String> search(String place, String text) {
    Set<String> found = new TreeSet<>();
    for (int i = 0; i + FRAGMENT <= text.length(); i++) {
      String kind = kindByFragment.get(text.substring(i, i + FRAGMENT));
      if (kind != null) {
        found.add(kind + " in " + place);
      }
    }
    if (SHAPES.matcher(text).find()) {
      found.add("the shape of a secret in " + place);
    }
    return found;
  }
}
