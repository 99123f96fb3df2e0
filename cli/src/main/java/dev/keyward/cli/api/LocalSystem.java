package dev.keyward.cli.api;

import com.fasterxml.jackson.databind.JsonNode;
import dev.keyward.cli.shell.Failure;
import dev.keyward.cli.shell.Json;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Optional;

/** A running {@code keyward up}, as its data directory describes it. */
record LocalSystem(Address keyService, Address tokenService) {
  /** Empty unless the process that wrote the file lives: another may have its port by now. */
  static Optional<LocalSystem> find(Path dataDir) {
    Path file = dataDir.resolve("up.json");
    if (!Files.exists(file)) {
      return Optional.empty();
    }
    JsonNode up;
    try {
      up = Json.parseOrMissing(Files.readString(file));
    } catch (IOException e) {
      throw Failure.cannot("read " + file, e);
    }
    if (up.path("format").asInt() != 1) {
      throw Failure.usage(file + " is damaged or from a newer Keyward; start `keyward up` again");
    }
    long pid = up.path("pid").asLong();
    if (pid <= 0 || ProcessHandle.of(pid).filter(ProcessHandle::isAlive).isEmpty()) {
      return Optional.empty();
    }
    return Optional.of(new LocalSystem(address(up, "keyUrl", file), address(up, "tokenUrl", file)));
  }

  /** The file may have come with someone else's directory, so it cannot send secrets away. */
  private static Address address(JsonNode up, String field, Path file) {
    Address address = Address.parse(Json.text(up, field), field + " in " + file);
    if (!address.isLoopback()) {
      throw Failure.usage(field + " in " + file + " is not on this machine");
    }
    return address;
  }
}
