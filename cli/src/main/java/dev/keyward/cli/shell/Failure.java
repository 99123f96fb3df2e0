package dev.keyward.cli.shell;

import java.io.IOException;
import java.nio.file.AccessDeniedException;
import java.nio.file.FileSystemException;
import java.nio.file.NoSuchFileException;
import java.util.Objects;

/** Ends a command with one line for the user and an exit code. */
public final class Failure extends RuntimeException {
  private final Exit exit;
  private final String message;

  public Failure(Exit exit, String message) {
    super(message, null, false, false);
    this.exit = exit;
    this.message = message;
  }

  public static Failure usage(String message) {
    return new Failure(Exit.USAGE, message);
  }

  /** For a file that cannot be used. The attempt reads like "read keys.csv". */
  public static Failure cannot(String attempt, IOException cause) {
    return new Failure(Exit.FAILED, "cannot " + attempt + ": " + reason(cause));
  }

  private static String reason(IOException cause) {
    if (cause instanceof NoSuchFileException) {
      return "no such file or directory";
    }
    if (cause instanceof AccessDeniedException) {
      return "permission denied";
    }
    String reason = cause instanceof FileSystemException f ? f.getReason() : cause.getMessage();
    return Objects.requireNonNullElse(reason, cause.getClass().getSimpleName());
  }

  public Exit exit() {
    return exit;
  }

  @Override
  public String getMessage() {
    return message;
  }
}
