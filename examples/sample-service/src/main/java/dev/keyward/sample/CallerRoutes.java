package dev.keyward.sample;

import dev.keyward.verifier.VerifiedToken;
import java.time.Instant;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.springframework.security.core.annotation.AuthenticationPrincipal;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.RestController;

/** Routes that use the caller's identity. */
@RestController
class CallerRoutes {
  record Caller(String id, String name, @Nullable String owner, Set<String> scopes) {}

  record TokenReport(String tokenId, Instant issuedAt, Instant expiresAt) {}

  @GetMapping("/whoami")
  Caller whoami(@AuthenticationPrincipal VerifiedToken token) {
    return new Caller(token.keyId(), token.name(), token.owner().orElse(null), token.scopes());
  }

  @GetMapping("/reports/token")
  TokenReport report(@AuthenticationPrincipal VerifiedToken token) {
    return new TokenReport(token.tokenId(), token.issuedAt(), token.expiresAt());
  }
}
