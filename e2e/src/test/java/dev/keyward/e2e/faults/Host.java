package dev.keyward.e2e.faults;

import dev.keyward.e2e.fixture.Launch;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.io.Writer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import java.util.Properties;

/** What a fault can change around one service: its clock, and settings for its next start. */
final class Host {
  final ProcessClock clock = new ProcessClock();

  private final Path file;
  private final Properties settings = new Properties();

  Host(Path directory, String name, Map<String, String> changeable) {
    file = directory.resolve(name + ".properties").toAbsolutePath();
    changeable.forEach(this::set);
  }

  /** Flags outrank files, so each flag only points into the file. */
  Launch launch() {
    Launch launch =
        Launch.process().wallClock(clock.faked).set("spring.config.import", "file:" + file);
    for (String name : settings.stringPropertyNames()) {
      launch.set(name.substring("faults.".length()), "${" + name + "}");
    }
    return launch.withoutWaiting();
  }

  String get(String name) {
    return settings.getProperty("faults." + name);
  }

  void set(String name, String value) {
    settings.setProperty("faults." + name, value);
    try (Writer out = Files.newBufferedWriter(file)) {
      settings.store(out, null);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
