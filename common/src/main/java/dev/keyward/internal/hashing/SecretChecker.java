package dev.keyward.internal.hashing;

import static java.util.Objects.requireNonNullElse;

import dev.keyward.internal.key.ApiKey;
import java.security.GeneralSecurityException;
import java.security.MessageDigest;
import java.util.HexFormat;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.Semaphore;
import javax.crypto.KeyGenerator;
import javax.crypto.Mac;

/** Decides whether a secret matches a hash, with argon2 only when nothing cheaper can tell. */
public final class SecretChecker {
  /** What is known without argon2. */
  public enum Finding {
    RIGHT,
    WRONG,
    UNDECIDED
  }

  private record Attempt(Argon2Hash hash, String proof) {}

  private static final String HMAC = "HmacSHA256";
  private static final int MAX_RUNS_PER_HASH = 2;

  private final HashingPool pool;
  private final Mac prototype;
  private final Map<Attempt, CompletableFuture<Boolean>> running = new ConcurrentHashMap<>();
  private final Semaphore unfilteredRuns;

  /** Anyone who knows an imported key's id can ask for a run, so such runs have their own limit. */
  public SecretChecker(HashingPool pool, int maxUnfilteredRuns) {
    this.unfilteredRuns = new Semaphore(maxUnfilteredRuns);
    this.pool = pool;
    try {
      prototype = Mac.getInstance(HMAC);
      prototype.init(KeyGenerator.getInstance(HMAC).generateKey());
    } catch (GeneralSecurityException e) {
      throw new IllegalStateException("Every JDK has " + HMAC, e);
    }
  }

  /** Never blocks, and says {@code RIGHT} only of a secret that argon2 has accepted. */
  public Finding recall(ApiKey key, KnownSecret secret) {
    byte[] proof = secret.proof;
    if (proof != null) {
      return MessageDigest.isEqual(proof, hmac(key)) ? Finding.RIGHT : Finding.WRONG;
    }
    Integer filter = secret.stored().filter();
    if (filter != null && filter != key.guessFilter()) {
      return Finding.WRONG;
    }
    byte[] disproof = secret.disproof;
    return disproof != null && MessageDigest.isEqual(disproof, hmac(key))
        ? Finding.WRONG
        : Finding.UNDECIDED;
  }

  /**
   * Runs argon2, once for all callers with the same secret, and remembers the outcome. Fails with
   * {@link HashingPool.BusyException} past a bound.
   */
  public CompletableFuture<Boolean> prove(ApiKey key, KnownSecret secret) {
    byte[] hmac = hmac(key);
    Attempt attempt = new Attempt(secret.stored().hash(), HexFormat.of().formatHex(hmac));
    CompletableFuture<Boolean> fresh = new CompletableFuture<>();
    CompletableFuture<Boolean> shared = running.putIfAbsent(attempt, fresh);
    CompletableFuture<Boolean> remembered =
        requireNonNullElse(shared, fresh)
            .thenApply(
                right -> {
                  if (right) {
                    secret.proof = hmac;
                  } else {
                    secret.disproof = hmac;
                  }
                  return right;
                });
    if (shared == null) {
      CompletableFuture<Boolean> unused =
          run(key, secret)
              .whenComplete(
                  (right, failure) -> {
                    if (failure == null) {
                      fresh.complete(right);
                    } else {
                      fresh.completeExceptionally(failure);
                    }
                    running.remove(attempt);
                  });
    }
    return remembered;
  }

  private CompletableFuture<Boolean> run(ApiKey key, KnownSecret secret) {
    // A run for this secret may have ended since the caller last looked.
    Finding finding = recall(key, secret);
    if (finding != Finding.UNDECIDED) {
      return CompletableFuture.completedFuture(finding == Finding.RIGHT);
    }
    Argon2Hash hash = secret.stored().hash();
    if (secret.stored().filter() != null) {
      return pool.matches(hash, key.exposeSecret());
    }
    long runsForHash = running.keySet().stream().filter(run -> run.hash().equals(hash)).count();
    if (runsForHash > MAX_RUNS_PER_HASH || !unfilteredRuns.tryAcquire()) {
      return CompletableFuture.failedFuture(
          new HashingPool.BusyException("too many first uses of imported keys"));
    }
    return pool.matches(hash, key.exposeSecret())
        .whenComplete((right, failure) -> unfilteredRuns.release());
  }

  private byte[] hmac(ApiKey key) {
    try {
      return ((Mac) prototype.clone()).doFinal(key.exposeSecret());
    } catch (CloneNotSupportedException e) {
      throw new IllegalStateException("The provider of " + HMAC + " cannot clone it", e);
    }
  }
}
