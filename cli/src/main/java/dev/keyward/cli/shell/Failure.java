package dev.keyward.cli.shell;

import java.io.IOException;
import java.nio.file.AccessDeniedException;
import java.nio.file.FileSystemException;
import java.nio.file.NoSuchFileException;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** Ends a command with one line for the user and an exit code. */
public final class Failure extends RuntimeException {
  private final Exit exit;
  private final String message;
  private final @Nullable String apiField;

  public Failure(Exit exit, String message) {
    this(exit, message, null);
  }

  private Failure(Exit exit, String message, @Nullable String apiField) {
    super(message, null, false, false);
    this.exit = exit;
    this.message = message;
    this.apiField = apiField;
  }

  /** A service's refusal, in the API's own names. The field at fault may be empty. */
  public static Failure fromService(Exit exit, String message, String apiField) {
    return new Failure(exit, message, apiField);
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

  /** Null unless the message is a service's. */
  public @Nullable String apiField() {
    return apiField;
  }

  @Override
  public String getMessage() {
    return message;
  }
}
