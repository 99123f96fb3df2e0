package dev.keyward.cli.shell;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/** Reads secrets. None is ever an argument: other users and the shell's history can see those. */
public final class Secrets {
  private static final int LONGEST = 16 * 1024;

  private Secrets() {}

  /** From the file if one is named, else from standard input, unseen if that is a terminal. */
  public static String read(Shell shell, @Nullable Path file, String what) {
    if (file != null && !file.toString().equals("-")) {
      return read(file, what);
    }
    if (shell.person().isPresent()) {
      return present(shell.person().get().askSecret("Paste the " + what + ": "), what, "the input");
    }
    // Inside $(...) the input may still be a terminal, with someone who wonders why nothing
    // happens.
    CompletableFuture<Void> hint =
        CompletableFuture.runAsync(
            () -> shell.note("Waiting for the " + what + " on standard input. Ctrl-D ends it."),
            CompletableFuture.delayedExecutor(3, TimeUnit.SECONDS));
    try {
      return read(shell.in(), what, "standard input");
    } catch (IOException e) {
      throw Failure.cannot("read standard input", e);
    } finally {
      hint.cancel(false);
    }
  }

  public static String read(Path file, String what) {
    try (InputStream in = Files.newInputStream(file)) {
      return read(in, what, file.toString());
    } catch (IOException e) {
      throw Failure.cannot("read the " + what + " from " + file, e);
    }
  }

  private static String read(InputStream in, String what, String source) throws IOException {
    byte[] bytes = in.readNBytes(LONGEST + 1);
    if (bytes.length > LONGEST) {
      throw Failure.usage(source + " holds more than 16 KiB, which is too long for a " + what);
    }
    return present(new String(bytes, ByteOrderMarks.charset(bytes).orElse(UTF_8)), what, source);
  }

  private static String present(String text, String what, String source) {
    String secret = ByteOrderMarks.strip(text).strip();
    if (secret.isEmpty()) {
      throw Failure.usage(source + " holds no " + what);
    }
    return secret;
  }
}
