package dev.keyward.cli.local;

import dev.keyward.cli.shell.DataFiles;
import java.nio.file.Path;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.ITypeConverter;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;
import picocli.CommandLine.TypeConversionException;

/** {@code keyward up}. */
@Command(
    name = "up",
    description = "Run Keyward, with its own Kafka and store, on this machine.",
    footer = {
      "",
      "Everything listens on 127.0.0.1. Port 0 means any free port. Settings such as"
          + " KEYWARD_ADMIN_TOKEN and KEYWARD_TOKEN_TTL are read from the environment."
    })
public final class UpCommand implements Callable<Integer> {
  enum Part {
    KAFKA,
    MONGO
  }

  @Option(
      names = "--data-dir",
      paramLabel = "DIR",
      description = "Where data, secrets and logs are kept. Default: .keyward")
  Path dataDir = Path.of(DataFiles.DEFAULT_DIRECTORY);

  @Option(
      names = "--token-port",
      paramLabel = "N",
      converter = Port.class,
      description = "The token service's port. Default: 8080")
  int tokenPort = 8080;

  @Option(
      names = "--key-port",
      paramLabel = "N",
      converter = Port.class,
      description = "The port of the admin API and console. Default: 8081")
  int keyPort = 8081;

  @Option(
      names = "--kafka-port",
      paramLabel = "N",
      converter = Port.class,
      description = "Kafka's port. Default: 9092, or a free one if that is taken")
  @Nullable Integer kafkaPort;

  @Option(
      names = "--mongo-port",
      paramLabel = "N",
      converter = Port.class,
      description = "The store's port. Default: 27017, or a free one if that is taken")
  @Nullable Integer mongoPort;

  @Option(
      names = "--only",
      paramLabel = "kafka|mongo",
      converter = PartName.class,
      description = "Run just Kafka or just the store, for services that you start yourself.")
  @Nullable Part only;

  @SuppressWarnings("NullAway.Init") // Set by picocli.
  @Spec
  CommandSpec spec;

  @Override
  public Integer call() {
    return Lifetime.run(
        spec.commandLine().getErr(),
        lifetime -> new Up(this, lifetime, spec.commandLine().getOut()).serve());
  }

  static final class Port implements ITypeConverter<Integer> {
    @Override
    public Integer convert(String text) {
      if (!text.matches("[0-9]{1,5}") || Integer.parseInt(text) > 65_535) {
        throw new TypeConversionException("a port is a number from 0 to 65535");
      }
      return Integer.valueOf(text);
    }
  }

  static final class PartName implements ITypeConverter<Part> {
    @Override
    public Part convert(String text) {
      return switch (text) {
        case "kafka" -> Part.KAFKA;
        case "mongo" -> Part.MONGO;
        default -> throw new TypeConversionException("use kafka or mongo");
      };
    }
  }
}
