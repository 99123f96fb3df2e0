package dev.keyward.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.keyward.cli.shell.Exit;
import dev.keyward.cli.shell.Shell;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.file.Path;
import java.time.Clock;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import picocli.CommandLine;

class HelpTest {
  static Stream<String> commands() {
    OutputStream nowhere = OutputStream.nullOutputStream();
    var shell =
        new Shell(
            InputStream.nullInputStream(), nowhere, nowhere, Map.of(), Clock.systemUTC(), null);
    return below(Keyward.commandLine(shell));
  }

  private static Stream<String> below(CommandLine command) {
    return command.getSubcommands().values().stream()
        .flatMap(
            child ->
                Stream.concat(Stream.of(child.getCommandSpec().qualifiedName()), below(child)));
  }

  @ParameterizedTest
  @MethodSource("commands")
  void everyCommandHasHelpAndIsInTheManual(String command) {
    Run run = Run.of(Map.of(), "", (command.substring("keyward ".length()) + " --help").split(" "));

    assertThat(run.exit()).isZero();
    assertThat(run.out()).contains("Usage: " + command);
    assertThat(Path.of("../docs/cli.md")).content(UTF_8).contains("`" + command);
  }

  @Test
  void theManualHasEveryExitCode() {
    for (Exit exit : Exit.values()) {
      assertThat(Path.of("../docs/cli.md"))
          .content(UTF_8)
          .contains("| " + exit.code() + " | " + exit.meaning());
    }
  }
}
