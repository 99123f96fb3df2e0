package dev.keyward.internal.hashing;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.keyward.internal.hashing.SecretChecker.Finding;
import dev.keyward.internal.key.ApiKey;
import dev.keyward.internal.key.StoredSecret;
import java.util.Base64;
import java.util.List;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

class SecretCheckerTest {
  private static final Argon2Cost COST = new Argon2Cost(8, 1, 1);

  private final HashingPool pool = new HashingPool(1, 1_024);
  private final SecretChecker checker = new SecretChecker(pool, HashingPool.QUEUE_CAPACITY / 2);
  private final ApiKey key = ApiKey.generate(UUID.randomUUID());
  private final CompletableFuture<Boolean> poolFree = new CompletableFuture<>();

  @AfterEach
  void closePool() {
    poolFree.complete(true);
    pool.close();
  }

  private static KnownSecret stored(ApiKey key, Integer filter) {
    byte[] tag =
        new Argon2(8).derive(2, 19, COST, key.exposeSecret(), "somesalt".getBytes(UTF_8), 32);
    String phc =
        "$argon2id$v=19$m=8,t=1,p=1$c29tZXNhbHQ$" + Base64.getEncoder().encodeToString(tag);
    return new KnownSecret(new StoredSecret(Argon2Hash.parse(phc), filter, 1, null));
  }

  private ApiKey guess() {
    return ApiKey.generate(key.id());
  }

  private void occupyPool() {
    CompletableFuture<Boolean> unused = pool.submit(COST, poolFree::join);
    await().until(() -> pool.runs() == 1);
  }

  @Test
  void filterRefusesButNeverAccepts() {
    KnownSecret secret = stored(key, key.guessFilter());
    ApiKey colliding = guess();
    KnownSecret withCollision = stored(key, colliding.guessFilter());

    assertThat(checker.recall(guess(), secret)).isEqualTo(Finding.WRONG);
    assertThat(checker.recall(key, secret)).isEqualTo(Finding.UNDECIDED);
    assertThat(checker.prove(colliding, withCollision).join()).isFalse();
  }

  @Test
  void oneProofSettlesRightAndWrongSecrets() {
    KnownSecret secret = stored(key, null);

    assertThat(checker.prove(key, secret).join()).isTrue();

    assertThat(checker.recall(key, secret)).isEqualTo(Finding.RIGHT);
    assertThat(checker.recall(guess(), secret)).isEqualTo(Finding.WRONG);
    assertThat(pool.runs()).isEqualTo(1);
  }

  @Test
  void proofDoesNotPassToAnotherHash() {
    KnownSecret old = stored(key, null);
    checker.prove(key, old).join();
    KnownSecret rotated = stored(guess(), null);

    rotated.inherit(old);

    assertThat(checker.recall(key, rotated)).isEqualTo(Finding.UNDECIDED);
  }

  @Test
  void callersWithOneSecretShareOneRun() {
    KnownSecret secret = stored(key, null);
    occupyPool();
    List<CompletableFuture<Boolean>> calls =
        Stream.generate(() -> checker.prove(key, secret)).limit(500).toList();

    poolFree.complete(true);

    assertThat(calls).allMatch(CompletableFuture::join);
    assertThat(pool.runs()).isEqualTo(2);
  }

  @Test
  void guessesAtImportedKeysLeaveRoomForIssuedOnes() {
    occupyPool();
    KnownSecret imported = stored(key, null);
    assertThat(Stream.generate(() -> checker.prove(guess(), imported)).limit(50))
        .filteredOn(call -> !call.isCompletedExceptionally())
        .hasSize(2);
    for (int i = 0; i < 2 * HashingPool.QUEUE_CAPACITY; i++) {
      CompletableFuture<Boolean> unused = checker.prove(guess(), stored(guess(), null));
    }

    CompletableFuture<Boolean> issued = checker.prove(key, stored(key, key.guessFilter()));
    poolFree.complete(true);

    assertThat(issued.join()).isTrue();
  }

  @Test
  void fullQueueAndOversizedCostFailAtOnce() {
    assertThat(pool.submit(new Argon2Cost(1_025, 1, 1), () -> true)).isCompletedExceptionally();
    occupyPool();
    for (int i = 0; i < HashingPool.QUEUE_CAPACITY; i++) {
      assertThat(pool.submit(COST, () -> true)).isNotDone();
    }

    assertThat(pool.submit(COST, () -> true)).isCompletedExceptionally();
  }
}
