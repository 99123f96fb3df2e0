package dev.keyward.e2e.running;

import dev.keyward.e2e.fixture.ChildProcess;
import dev.keyward.e2e.fixture.Workspace;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** Runs the checkout's {@code keyward} script on this JDK, from a directory of its own. */
final class Keyward {
  private Keyward() {}

  static ChildProcess run(Map<String, String> environment, String... arguments) {
    List<String> command = new ArrayList<>(List.of(Workspace.root().resolve("keyward").toString()));
    command.addAll(List.of(arguments));
    Map<String, String> all = new HashMap<>();
    all.put("JAVA_HOME", System.getProperty("java.home"));
    all.put("JAVA_OPTS", ChildProcess.QUICK_START);
    all.putAll(environment);
    return ChildProcess.start(Workspace.newDirectory("keyward").resolve("output"), command, all);
  }
}
