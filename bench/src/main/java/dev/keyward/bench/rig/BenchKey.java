package dev.keyward.bench.rig;

import static java.nio.charset.StandardCharsets.US_ASCII;
import static java.util.Objects.requireNonNull;

import dev.keyward.bench.load.OAuthServer;
import dev.keyward.internal.hashing.Argon2Cost;
import dev.keyward.internal.hashing.Argon2Hash;
import dev.keyward.internal.key.ApiKey;
import dev.keyward.internal.key.KeySettings;
import dev.keyward.internal.key.KeyState;
import dev.keyward.internal.key.KeyStatus;
import dev.keyward.internal.key.StoredSecret;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.Base64;
import java.util.Collections;
import java.util.List;
import java.util.UUID;
import java.util.concurrent.ThreadLocalRandom;
import java.util.stream.IntStream;
import org.springframework.security.crypto.argon2.Argon2PasswordEncoder;

/** A key made by the benchmark, so that thousands cost no time: see the README. */
public record BenchKey(ApiKey key, KeyState state) {
  private static final int OWNERS = 10_000;
  private static final List<String> SCOPES =
      List.of(
          "orders:read",
          "orders:write",
          "invoices:read",
          "invoices:write",
          "users:read",
          "reports:read",
          "files:read",
          "files:write");
  private static final Argon2PasswordEncoder CHEAP = new Argon2PasswordEncoder(16, 32, 1, 8, 1);

  /** A working key with the cheapest hash. Only its first exchange ever runs argon2. */
  public static BenchKey cheap(int number) {
    return cheap(number, scopes(number));
  }

  public static BenchKey cheap(int number, List<String> scopes) {
    ApiKey key = newKey();
    String hash = requireNonNull(CHEAP.encode(new String(key.exposeSecret(), US_ASCII)));
    return new BenchKey(key, state(number, key.id(), scopes, hash, key.guessFilter()));
  }

  public static List<BenchKey> cheapKeys(int count) {
    return IntStream.range(0, count).mapToObj(BenchKey::cheap).toList();
  }

  public static ApiKey newKey() {
    return ApiKey.generate(UUID.randomUUID());
  }

  public static BenchKey withHash(int number, ApiKey key, String hash) {
    return new BenchKey(key, state(number, key.id(), scopes(number), hash, key.guessFilter()));
  }

  /** A key that nobody holds. Its hash is random bytes in the shape of a default one. */
  public static KeyState unheld(int number) {
    Argon2Cost cost = Argon2Cost.DEFAULT;
    String hash =
        "$argon2id$v=19$m=%s,t=%s,p=%s$%s$%s"
            .formatted(
                cost.memoryKib(), cost.iterations(), cost.parallelism(), random(16), random(32));
    return state(
        number, UUID.randomUUID(), scopes(number), hash, ThreadLocalRandom.current().nextInt());
  }

  private static String random(int length) {
    byte[] bytes = new byte[length];
    ThreadLocalRandom.current().nextBytes(bytes);
    return Base64.getEncoder().withoutPadding().encodeToString(bytes);
  }

  /** Two to four scopes out of eight. */
  private static List<String> scopes(int number) {
    List<String> shuffled = new ArrayList<>(SCOPES);
    Collections.shuffle(shuffled, ThreadLocalRandom.current());
    return shuffled.stream().limit(2 + number % 3).sorted().toList();
  }

  private static KeyState state(int number, UUID id, List<String> scopes, String hash, int filter) {
    String owner = "customer-" + ThreadLocalRandom.current().nextInt(OWNERS);
    Instant now = Instant.now().truncatedTo(ChronoUnit.MILLIS);
    return new KeyState(
        id,
        1,
        KeyStatus.ACTIVE,
        new KeySettings("production-client-" + number, owner, scopes, null, null, List.of(), "{}"),
        new StoredSecret(Argon2Hash.parse(hash), filter, 1, null),
        null,
        List.of(),
        now,
        now);
  }

  public static List<String> credentials(List<BenchKey> keys) {
    return keys.stream().map(BenchKey::credential).toList();
  }

  public String credential() {
    return basic(key);
  }

  /** A well-formed key with this id and another secret. */
  public String wrongGuess() {
    return basic(ApiKey.generate(key.id()));
  }

  private static String basic(ApiKey key) {
    return OAuthServer.basic(key.id().toString(), key.exposeIssued());
  }
}
