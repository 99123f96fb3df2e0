package dev.keyward.e2e.fuzz;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import java.time.Instant;
import java.util.Base64;
import java.util.Random;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.params.provider.Arguments;

/** Starting points for the fuzzer, which are also the inputs of an ordinary test run. */
final class Seeds {
  static final String ID = "9a123dda-3061-408b-a045-8e00e67b9ef1";
  static final String HASH =
      "$argon2id$v=19$m=64,t=1,p=1$c2FsdHNhbHRzYWx0$ZGlnZXN0ZGlnZXN0ZGlnZXN0";
  static final String BARE_KEY = base64url(ID + "." + "s".repeat(43));
  static final Instant NOW = Instant.parse("2030-01-31T12:00:00Z");
  static final String SHORT_RECORD =
      "{\"id\":\"%s\",\"name\":\"a\",\"hash\":\"%s\"}".formatted(ID, HASH);
  static final String FULL_RECORD =
      """
      {"format":1,"id":"%1$s","name":"é\\u00e9😀","owner":"o","scopes":["a","b:c"],\
      "expiresAt":"2031-01-01T00:00:00.5+01:00","tokenTtlSeconds":60,\
      "allowedCidrs":["10.0.0.0/8","::ffff:1.2.3.4/120"],"metadata":{"a":[1.50,-0.0,1e9,null,{}]},\
      "status":"disabled","version":3,"createdAt":"2029-01-01T00:00:00Z","hash":"%2$s",\
      "filter":4294967295,"secretVersion":2,"useCount":5,"lastUsedAt":"2029-06-01T00:00:00Z",\
      "previousSecret":{"hash":"%2$s","expiresAt":"2030-02-01T00:00:00Z"},\
      "revocations":[{"beforeVersion":3,"effectiveAt":"2030-01-01T00:00:00Z","cause":"disabled",\
      "issuedAt":"2030-01-01T00:00:00Z"}]}"""
          .formatted(ID, HASH);

  private static final int MUTANTS = 25;
  private static final String TELLING_BYTES = "\0\n\"\\%:,.-/=[]{}09eE\u00fd";

  private Seeds() {}

  /** Each example, and the same damaged copies of it in every run. */
  static Stream<Arguments> of(String... examples) {
    return of(Stream.of(examples).map(example -> example.getBytes(UTF_8)));
  }

  static Stream<Arguments> of(Stream<byte[]> examples) {
    Random random = new Random(1);
    return examples
        .flatMap(
            example ->
                IntStream.rangeClosed(0, MUTANTS)
                    .mapToObj(i -> i == 0 ? example : damaged(example, random)))
        .map(input -> Arguments.of((Object) input));
  }

  static String base64url(String text) {
    return Base64.getUrlEncoder().withoutPadding().encodeToString(text.getBytes(UTF_8));
  }

  private static byte[] damaged(byte[] example, Random random) {
    StringBuilder text = new StringBuilder(new String(example, ISO_8859_1));
    int at = random.nextInt(text.length());
    int end = Math.min(text.length(), at + 1 + random.nextInt(8));
    switch (random.nextInt(4)) {
      case 0 -> text.setCharAt(at, TELLING_BYTES.charAt(random.nextInt(TELLING_BYTES.length())));
      case 1 -> text.delete(at, end);
      case 2 -> text.insert(at, text.substring(at, end));
      default -> text.setLength(at);
    }
    return text.toString().getBytes(ISO_8859_1);
  }
}
