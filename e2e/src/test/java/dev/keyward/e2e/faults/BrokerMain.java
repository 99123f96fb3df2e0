package dev.keyward.e2e.faults;

import dev.keyward.cli.embedded.EmbeddedKafka;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.Map;
import java.util.stream.Stream;

/** A broker as a process. Arguments: its directory, then {@code name=value} settings. */
final class BrokerMain {
  private BrokerMain() {}

  public static void main(String[] args) throws InterruptedException {
    Map<String, String> settings = new HashMap<>();
    Stream.of(args)
        .skip(1)
        .map(setting -> setting.split("=", 2))
        .forEach(setting -> settings.put(setting[0], setting[1]));
    try (EmbeddedKafka kafka = EmbeddedKafka.start(Path.of(args[0]), 0, settings)) {
      System.out.println(Waits.SERVING);
      Thread.currentThread().join();
    }
  }
}
