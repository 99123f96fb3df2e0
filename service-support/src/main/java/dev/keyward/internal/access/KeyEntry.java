package dev.keyward.internal.access;

import dev.keyward.internal.hashing.KnownSecret;
import dev.keyward.internal.key.Cidr;
import dev.keyward.internal.key.KeySettings;
import dev.keyward.internal.key.KeyState;
import dev.keyward.internal.key.KeyStatus;
import dev.keyward.internal.key.StoredSecret;
import java.net.InetAddress;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import java.util.UUID;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** What it takes to check a key and make its tokens. A token service holds one for every key. */
public record KeyEntry(
    UUID id,
    long version,
    KeyStatus status,
    String name,
    @Nullable String owner,
    List<String> scopes,
    @Nullable Instant expiresAt,
    @Nullable Long tokenTtlSeconds,
    List<Cidr> allowedCidrs,
    KnownSecret secret,
    @Nullable KnownSecret previousSecret) {

  private static final Shared<String> OWNERS = new Shared<>();
  private static final Shared<List<String>> SCOPES = new Shared<>();
  private static final Shared<List<Cidr>> RANGES = new Shared<>();

  /** Keeps what the earlier entry has learnt about its secrets, so a change costs no argon2. */
  public static KeyEntry of(KeyState key, @Nullable KeyEntry earlier) {
    KeySettings settings = key.settings();
    return new KeyEntry(
        key.id(),
        key.version(),
        key.status(),
        settings.name(),
        settings.owner() == null ? null : OWNERS.share(settings.owner()),
        SCOPES.share(settings.scopes()),
        settings.expiresAt(),
        settings.tokenTtlSeconds(),
        RANGES.share(settings.allowedCidrs()),
        known(key.secret(), earlier),
        key.previousSecret() == null ? null : known(key.previousSecret(), earlier));
  }

  private static KnownSecret known(StoredSecret stored, @Nullable KeyEntry earlier) {
    KnownSecret known = new KnownSecret(stored);
    if (earlier != null) {
      known.inherit(earlier.secret);
      known.inherit(earlier.previousSecret);
    }
    return known;
  }

  /** Why no secret of this key is good now, if that is so. */
  public @Nullable KeyRefusal standing(Instant now) {
    return switch (status) {
      case REVOKED -> KeyRefusal.REVOKED;
      case DISABLED -> KeyRefusal.DISABLED;
      case ACTIVE -> expiresAt != null && !now.isBefore(expiresAt) ? KeyRefusal.EXPIRED : null;
    };
  }

  /** A client whose address is not known is outside every list. */
  boolean allows(Supplier<Optional<InetAddress>> client) {
    return allowedCidrs.isEmpty()
        || client.get().filter(address -> Cidr.anyContains(allowedCidrs, address)).isPresent();
  }

  List<KnownSecret> secretsAt(Instant now) {
    return previousSecret != null && previousSecret.stored().validAt(now)
        ? List.of(secret, previousSecret)
        : List.of(secret);
  }
}
