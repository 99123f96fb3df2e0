package dev.keyward.cli.local;

import java.nio.file.AccessDeniedException;
import java.util.Objects;

/** A reason to stop that fits on one line for the user. */
final class LocalFailure extends RuntimeException {
  LocalFailure(String message) {
    super(message);
  }

  /** The attempt reads like "start Kafka". */
  LocalFailure(String attempt, Throwable cause) {
    super("cannot " + attempt + ": " + firstLineOfRoot(cause), cause);
  }

  private static String firstLineOfRoot(Throwable failure) {
    Throwable root = failure;
    while (root.getCause() != null) {
      root = root.getCause();
    }
    if (root instanceof AccessDeniedException) {
      return "permission denied";
    }
    return Objects.toString(root.getMessage(), "").lines().findFirst().orElse(root.toString());
  }
}
