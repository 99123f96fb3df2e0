package dev.keyward.cli.api;

import com.fasterxml.jackson.databind.JsonNode;
import dev.keyward.cli.shell.DataFiles;
import dev.keyward.cli.shell.Failure;
import dev.keyward.cli.shell.Json;
import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.channels.OverlappingFileLockException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.Optional;

/** A running {@code keyward up}, as its data directory describes it. */
record LocalSystem(Address keyService, Address tokenService) {
  /** Empty unless the process that wrote the file lives: another may have its port by now. */
  static Optional<LocalSystem> find(Path dataDir) {
    Path file = dataDir.resolve(DataFiles.ANNOUNCEMENT);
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
    if (!isLocked(dataDir.resolve(DataFiles.LOCK))) {
      return Optional.empty();
    }
    return Optional.of(new LocalSystem(address(up, "keyUrl", file), address(up, "tokenUrl", file)));
  }

  /** A process id can be given out again. The lock ends with its process, however that ends. */
  private static boolean isLocked(Path lock) {
    try (FileChannel channel = FileChannel.open(lock, StandardOpenOption.READ)) {
      return channel.tryLock(DataFiles.ANNOUNCED_BYTE, 1, /* shared= */ true) == null;
    } catch (OverlappingFileLockException heldByThisProcess) {
      return true;
    } catch (NoSuchFileException neverTaken) {
      return false;
    } catch (IOException e) {
      throw Failure.cannot("read " + lock, e);
    }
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
