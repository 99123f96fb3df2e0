package dev.keyward.verifier.internal.signing;

import static java.nio.charset.StandardCharsets.US_ASCII;

import com.fasterxml.jackson.databind.JsonNode;
import dev.keyward.internal.json.InvalidFieldException;
import io.jsonwebtoken.JwtException;
import io.jsonwebtoken.security.Jwk;
import io.jsonwebtoken.security.Jwks;
import io.jsonwebtoken.security.VerifySecureDigestRequest;
import java.io.ByteArrayInputStream;
import java.io.InputStream;
import java.security.Key;
import java.security.Provider;
import java.security.SecureRandom;
import java.util.Base64;
import org.jspecify.annotations.Nullable;

/** A key that verifies signatures, with the one algorithm that it may be used for. */
public final class TrustedKey {
  private final String kid;
  private final SigningAlgorithm algorithm;
  private final String thumbprint;
  private final Key key;

  /** Takes a public or a secret JWK. */
  TrustedKey(Jwk<?> jwk) {
    kid = Kids.require(jwk.getId());
    algorithm = SigningAlgorithm.of(jwk);
    thumbprint = jwk.thumbprint().toString();
    key = CryptoProvider.adopt(jwk.toKey());
  }

  /** The parser's own messages quote key material, so they are dropped. */
  static Jwk<?> parseJwk(JsonNode json) {
    try {
      return Jwks.parser().build().parse(json.toString());
    } catch (RuntimeException e) {
      throw new InvalidFieldException("keys", "must hold valid JSON Web Keys");
    }
  }

  public String kid() {
    return kid;
  }

  public SigningAlgorithm algorithm() {
    return algorithm;
  }

  /** Whether this key made the signature of a compact JWS. Nothing in the token is parsed. */
  public boolean signed(String token) {
    int end = token.lastIndexOf('.');
    String encoded = token.substring(end + 1);
    try {
      byte[] signature = Base64.getUrlDecoder().decode(encoded);
      // Encoding again rules out other spellings of the same signature.
      return Base64.getUrlEncoder().withoutPadding().encodeToString(signature).equals(encoded)
          && algorithm
              .jwa()
              .verify(
                  new Check(new ByteArrayInputStream(token.getBytes(US_ASCII), 0, end), signature));
    } catch (JwtException | IllegalArgumentException e) {
      return false;
    }
  }

  private final class Check implements VerifySecureDigestRequest<Key> {
    private final InputStream signedText;
    private final byte[] signature;

    Check(InputStream signedText, byte[] signature) {
      this.signedText = signedText;
      this.signature = signature;
    }

    @Override
    public InputStream getPayload() {
      return signedText;
    }

    @Override
    public byte[] getDigest() {
      return signature;
    }

    @Override
    public Key getKey() {
      return key;
    }

    @Override
    public @Nullable Provider getProvider() {
      return CryptoProvider.preferred();
    }

    @Override
    public @Nullable SecureRandom getSecureRandom() {
      return null;
    }
  }

  boolean sameAs(TrustedKey other) {
    return thumbprint.equals(other.thumbprint);
  }
}
