package dev.keyward.internal.key;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.keyward.internal.hashing.Argon2Hash;
import dev.keyward.internal.json.Fields;
import java.time.Instant;
import org.jspecify.annotations.Nullable;

/**
 * What is kept of one secret.
 *
 * @param filter see {@link ApiKey#guessFilter}; imported hashes have none
 * @param version the key's version when this secret was made, which names it in usage counts
 * @param expiresAt the end of the grace period, for a secret that has been rotated out
 */
public record StoredSecret(
    Argon2Hash hash, @Nullable Integer filter, long version, @Nullable Instant expiresAt) {

  public static StoredSecret read(Fields fields, @Nullable Instant expiresAt) {
    return new StoredSecret(
        Argon2Hash.parse(fields.text("hash")),
        fields.has("filter") ? (int) fields.number("filter", 0, 0xffffffffL) : null,
        fields.has("secretVersion") ? fields.number("secretVersion", 1, Limits.MAX_VERSION) : 1,
        expiresAt);
  }

  public void writeTo(ObjectNode json) {
    json.put("hash", hash.exposePhc()).put("secretVersion", version);
    if (filter != null) {
      json.put("filter", Integer.toUnsignedLong(filter));
    }
    if (expiresAt != null) {
      json.put("expiresAt", expiresAt.toString());
    }
  }

  public StoredSecret endingAt(Instant end) {
    return new StoredSecret(hash, filter, version, end);
  }

  public boolean validAt(Instant now) {
    return expiresAt == null || now.isBefore(expiresAt);
  }

  @Override
  public String toString() {
    return "StoredSecret[" + version + "]";
  }
}
