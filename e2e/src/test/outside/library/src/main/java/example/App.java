package example;

import dev.keyward.verifier.KeywardVerifier;
import dev.keyward.verifier.Revocation;
import dev.keyward.verifier.Verification;
import dev.keyward.verifier.VerifiedToken;
import java.time.Duration;
import java.util.Map;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.LinkedBlockingQueue;

/** Checks a token, waits until it is revoked, and checks it again. */
public class App {
  public static void main(String[] args) throws InterruptedException {
    BlockingQueue<Revocation> heard = new LinkedBlockingQueue<>();
    try (KeywardVerifier verifier =
        KeywardVerifier.builder()
            .issuer(args[0])
            .audience(args[1])
            .kafka(Map.of("bootstrap.servers", args[2]))
            .topicPrefix(args[3])
            .onRevocation(heard::add)
            .build()) {
      verifier.awaitReady(Duration.ofMinutes(2));
      VerifiedToken token = ((Verification.Accepted) verifier.verify(args[4])).token();
      System.out.println("accepted " + token.keyId());
      Revocation revocation;
      do {
        revocation = heard.take();
      } while (!revocation.appliesTo(token));
      System.out.println(verifier.verify(args[4]));
    }
  }
}
