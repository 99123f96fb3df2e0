package dev.keyward.bench.process;

import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentLinkedDeque;
import java.util.regex.Pattern;

/** Starts every process of a run, and ends them when the run ends. */
public final class Children implements AutoCloseable {
  public static final String JAVA_HOME = System.getProperty("java.home");

  /** The caller's own settings must not change what is measured, or where it connects. */
  private static final Pattern SETTING =
      Pattern.compile(
          "(KEYWARD|SPRING|SERVER|MANAGEMENT|LOGGING|KCRAW|KC|QUARKUS|_?JAVA|JDK_JAVA)_.*");

  private static final Duration TOOL_LIMIT = Duration.ofMinutes(3);
  private static final Duration QUIET_WINDOW = Duration.ofMillis(200);
  private static final Duration QUIET_CPU = Duration.ofMillis(30);

  private final Path logs;
  private final Deque<Child> started = new ConcurrentLinkedDeque<>();
  private volatile boolean closed;

  public Children(Path logs) {
    this.logs = logs;
  }

  public static List<String> java(List<String> options, String... arguments) {
    List<String> command = new ArrayList<>(List.of(JAVA_HOME + "/bin/java"));
    command.addAll(options);
    command.addAll(List.of(arguments));
    return command;
  }

  /** A command that runs one of the benchmark's own classes. */
  public static List<String> java(List<String> options, Class<?> main, String... arguments) {
    List<String> command =
        java(options, "-cp", System.getProperty("java.class.path"), main.getName());
    command.addAll(List.of(arguments));
    return command;
  }

  public Child start(String name, List<String> command) throws IOException {
    return start(name, command, Map.of());
  }

  public synchronized Child start(
      String name, List<String> command, Map<String, String> environment) throws IOException {
    if (closed) {
      throw new IllegalStateException("the run is ending");
    }
    Path log = logs.resolve(name + ".log");
    ProcessBuilder builder =
        new ProcessBuilder(command).redirectErrorStream(true).redirectOutput(log.toFile());
    builder.environment().keySet().removeIf(SETTING.asMatchPredicate());
    builder.environment().put("JAVA_HOME", JAVA_HOME);
    builder.environment().putAll(environment);
    Child child = new Child(name, builder.start(), log);
    started.removeIf(earlier -> !earlier.alive());
    started.push(child);
    return child;
  }

  /** Runs a short command, and gives its output. */
  public String run(String name, List<String> command) throws IOException, InterruptedException {
    return start(name, command).output(TOOL_LIMIT);
  }

  public String jcmd(Child jvm, String... words) throws IOException, InterruptedException {
    List<String> command = new ArrayList<>(List.of(JAVA_HOME + "/bin/jcmd", "" + jvm.pid()));
    command.addAll(List.of(words));
    return run("jcmd", command);
  }

  /** The CPU time of all that still run. */
  public Duration cpu() {
    return started.stream().map(Child::cpu).reduce(Duration.ZERO, Duration::plus);
  }

  /** Lets leftover work end, such as compiling, so that the next side does not pay for it. */
  public void awaitQuiet(Duration limit) throws InterruptedException {
    long deadline = System.nanoTime() + limit.toNanos();
    Duration before;
    do {
      before = cpu();
      Thread.sleep(QUIET_WINDOW.toMillis());
    } while (cpu().minus(before).compareTo(QUIET_CPU) > 0 && System.nanoTime() - deadline < 0);
  }

  public Set<Child> running() {
    return Set.copyOf(started);
  }

  /** Ends every process but these, all at once. */
  public void closeAllBut(Set<Child> kept) {
    List<Child> ending = started.stream().filter(child -> !kept.contains(child)).toList();
    ending.forEach(Child::stop);
    ending.forEach(Child::close);
  }

  public boolean closed() {
    return closed;
  }

  /** The latest first, so that services end before their broker. */
  @Override
  public synchronized void close() {
    closed = true;
    started.forEach(Child::close);
  }
}
