package dev.keyward.cli.local;

import static org.assertj.core.api.Assertions.assertThat;

import dev.keyward.cli.shell.DataFiles;
import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class DataDirectoryTest {
  @TempDir private Path root;

  @Test
  void opensWhileACommandChecksAStaleAnnouncement() throws IOException {
    Path stale = Files.writeString(root.resolve(DataFiles.ANNOUNCEMENT), "{}");
    try (FileChannel command = FileChannel.open(Files.createFile(root.resolve(DataFiles.LOCK)))) {
      command.lock(DataFiles.ANNOUNCED_BYTE, 1, /* shared= */ true);
      try (DataDirectory directory = DataDirectory.open(root)) {
        assertThat(stale).doesNotExist();
      }
    }
  }
}
