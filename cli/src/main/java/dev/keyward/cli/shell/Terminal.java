package dev.keyward.cli.shell;

import java.io.Console;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** The person at this process's terminal. */
record Terminal(Console console) implements Shell.Person {
  /** Null unless both standard input and standard output are a terminal. */
  @SuppressWarnings("SystemConsoleNull") // Null is how Java 17 to 21 and 25 say "no terminal".
  static @Nullable Terminal ofProcess() {
    Console console = System.console();
    return console != null && isTerminal(console) ? new Terminal(console) : null;
  }

  /** Java 22 to 24 offer a console for pipes too, and add this method to tell the difference. */
  private static boolean isTerminal(Console console) {
    try {
      return (boolean) Console.class.getMethod("isTerminal").invoke(console);
    } catch (ReflectiveOperationException beforeJava22) {
      return true;
    }
  }

  @Override
  public String ask(String question) {
    return Objects.requireNonNullElse(console.readLine("%s", question), "");
  }

  @Override
  public String askSecret(String question) {
    char[] typed = console.readPassword("%s", question);
    return typed == null ? "" : new String(typed);
  }
}
