package dev.keyward.bench.rig;

import dev.keyward.bench.process.Child;
import dev.keyward.bench.process.Children;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;

/** Flight recordings of running JVMs, written when this is closed. */
public final class Profile implements AutoCloseable {
  private final Children children;
  private final Path directory;
  private final String scenario;
  private final List<Settings.Profiled> wanted;
  private final List<Child> recorded = new ArrayList<>();

  Profile(Children children, Path directory, String scenario, List<Settings.Profiled> wanted) {
    this.children = children;
    this.directory = directory;
    this.scenario = scenario;
    this.wanted = wanted;
  }

  static Path file(Path directory, String scenario, Settings.Profiled part) {
    return directory.resolve(scenario + "-" + part + ".jfr");
  }

  void start(Settings.Profiled part, Child jvm) throws IOException, InterruptedException {
    if (wanted.contains(part)) {
      String file = "filename=\"" + file(directory, scenario, part) + "\"";
      children.jcmd(jvm, "JFR.start", "name=rounds", "settings=profile", file);
      recorded.add(jvm);
    }
  }

  @Override
  public void close() throws IOException, InterruptedException {
    for (Child jvm : recorded) {
      children.jcmd(jvm, "JFR.stop", "name=rounds");
    }
  }
}
