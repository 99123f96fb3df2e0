package dev.keyward.bench.library;

import static java.nio.charset.StandardCharsets.US_ASCII;

import com.nimbusds.jose.JOSEException;
import com.nimbusds.jose.crypto.impl.ECDSA;
import java.security.SignatureException;
import java.util.Base64;
import java.util.concurrent.TimeUnit;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.BenchmarkMode;
import org.openjdk.jmh.annotations.Level;
import org.openjdk.jmh.annotations.Mode;
import org.openjdk.jmh.annotations.OperationsPerInvocation;
import org.openjdk.jmh.annotations.OutputTimeUnit;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.infra.Blackhole;

/** First checks. Each batch of tokens is signed outside the timed part, and is used once. */
@State(Scope.Thread)
@BenchmarkMode(Mode.AverageTime)
@OutputTimeUnit(TimeUnit.MICROSECONDS)
@OperationsPerInvocation(UnseenToken.BATCH)
public class UnseenToken {
  static final int BATCH = 200;

  private final Subjects subjects = Subjects.INSTANCE;
  private final String[] tokens = new String[BATCH];
  private final byte[][] signed = new byte[BATCH][];
  private final byte[][] signatures = new byte[BATCH][];

  @Setup(Level.Invocation)
  public void sign() throws JOSEException {
    for (int i = 0; i < BATCH; i++) {
      tokens[i] = subjects.mint();
      int dot = tokens[i].lastIndexOf('.');
      signed[i] = tokens[i].substring(0, dot).getBytes(US_ASCII);
      signatures[i] =
          ECDSA.transcodeSignatureToDER(
              Base64.getUrlDecoder().decode(tokens[i].substring(dot + 1)));
    }
  }

  @Benchmark
  public void keyward(Blackhole sink) {
    for (String token : tokens) {
      sink.consume(subjects.accept(token));
    }
  }

  /** Nothing but the signature: the bytes are already decoded, and the object is reused. */
  @Benchmark
  public void baseline() throws SignatureException {
    for (int i = 0; i < BATCH; i++) {
      subjects.signature.update(signed[i]);
      if (!subjects.signature.verify(signatures[i])) {
        throw new IllegalStateException("a good signature was refused");
      }
    }
  }
}
