package dev.keyward.internal.key;

import java.nio.ByteBuffer;
import java.security.MessageDigest;
import java.util.Arrays;
import java.util.Base64;
import org.jspecify.annotations.Nullable;

/**
 * Claims that argon2 accepted one secret of one key. Only a holder of the proof key can tell
 * whether the claim is genuine. It never prints its bytes.
 */
public final class Proof {
  public static final int BYTES = 32;

  /** Names version 1 of the format. */
  private static final String PREFIX = "p1.";

  private static final Base64.Encoder BASE64 = Base64.getUrlEncoder().withoutPadding();
  private static final int TEXT_LENGTH = PREFIX.length() + (BYTES * 4 + 2) / 3;

  private final byte[] bytes;

  private Proof(byte[] bytes) {
    this.bytes = bytes;
  }

  /** Takes the buffer's next {@link #BYTES} bytes. */
  public static Proof unpack(ByteBuffer from) {
    byte[] bytes = new byte[BYTES];
    from.get(bytes);
    return new Proof(bytes);
  }

  /** Null for anything else, a later version included: a key works without its proof. */
  public static @Nullable Proof parse(@Nullable String text) {
    if (text == null || text.length() != TEXT_LENGTH || !text.startsWith(PREFIX)) {
      return null;
    }
    try {
      byte[] bytes = Base64.getUrlDecoder().decode(text.substring(PREFIX.length()));
      return bytes.length == BYTES ? new Proof(bytes) : null;
    } catch (IllegalArgumentException e) {
      return null;
    }
  }

  public byte[] exposeBytes() {
    return bytes.clone();
  }

  public String exposeText() {
    return PREFIX + BASE64.encodeToString(bytes);
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof Proof proof && MessageDigest.isEqual(bytes, proof.bytes);
  }

  @Override
  public int hashCode() {
    return Arrays.hashCode(bytes);
  }

  @Override
  public String toString() {
    return "Proof[hidden]";
  }
}
