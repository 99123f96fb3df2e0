package dev.keyward.e2e.faults;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.util.Base64;
import java.util.List;
import org.junit.jupiter.api.Test;

class LeakSearchTest {
  private static final String ID = "9a123dda-3061-408b-a045-8e00e67b9ef1";
  private static final String SECRET = "0123456789abcdefghijklmnopqrstuvwxyzABCDEFG";
  private static final String BARE =
      Base64.getUrlEncoder().withoutPadding().encodeToString((ID + "." + SECRET).getBytes(UTF_8));

  private final LeakSearch leaks = new LeakSearch();

  @Test
  void findsAKeyInEachSpellingAndInPartButNotItsId() {
    leaks.addKey("kw_" + BARE + "0badc0de");

    for (String leaked : List.of(BARE, SECRET, SECRET.substring(9, 25))) {
      assertThat(leaks.search("a log", "saw " + leaked + "!")).containsExactly("key in a log");
    }
    assertThat(leaks.search("a log", "revoked " + ID)).isEmpty();
  }

  @Test
  void findsATokensSignatureAndAHashsDigest() {
    leaks.addToken("head.claims.SignatureOfTheToken");
    leaks.addHash("$argon2id$v=19$m=64,t=1,p=1$salt$DigestOfTheSecretText");

    assertThat(leaks.search("a log", "DigestOfTheSecretText SignatureOfTheToken"))
        .containsExactly("hash in a log", "token in a log");
  }

  @Test
  void findsSecretsThatItWasNeverToldOfByTheirShape() {
    for (String leaked :
        List.of(
            "kw_" + BARE,
            "eyJhbGciOiJFUzI1NiJ9.eyJpc3Mi",
            "$argon2id$v=19$m=64,t=1",
            "p1." + SECRET)) {
      assertThat(leaks.search("a log", leaked)).hasSize(1);
    }
  }
}
