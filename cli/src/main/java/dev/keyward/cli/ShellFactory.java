package dev.keyward.cli;

import dev.keyward.cli.shell.Shell;
import java.lang.reflect.Constructor;
import java.util.List;
import picocli.CommandLine;

/** Hands the {@link Shell} to each command or option group whose constructor asks for it. */
record ShellFactory(Shell shell) implements CommandLine.IFactory {
  @Override
  public <T> T create(Class<T> type) throws Exception {
    for (Constructor<?> constructor : type.getDeclaredConstructors()) {
      if (List.of(constructor.getParameterTypes()).equals(List.of(Shell.class))) {
        constructor.setAccessible(true);
        return type.cast(constructor.newInstance(shell));
      }
    }
    return CommandLine.defaultFactory().create(type);
  }
}
