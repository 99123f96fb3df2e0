package dev.keyward.e2e.faults;

import dev.keyward.cli.embedded.EmbeddedStore;
import java.nio.file.Path;

/** The store as a process. Arguments: its directory and its port. */
final class StoreMain {
  private StoreMain() {}

  public static void main(String[] args) throws InterruptedException {
    try (EmbeddedStore store = EmbeddedStore.start(Path.of(args[0]), Integer.parseInt(args[1]))) {
      System.out.println(Waits.SERVING);
      Thread.currentThread().join();
    }
  }
}
