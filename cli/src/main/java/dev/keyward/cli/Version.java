package dev.keyward.cli;

import java.io.IOException;
import java.io.InputStream;
import java.util.Properties;
import picocli.CommandLine.IVersionProvider;

/** Reads the version that Maven records in the jar. */
final class Version implements IVersionProvider {
  @Override
  public String[] getVersion() throws IOException {
    Properties build = new Properties();
    try (InputStream in =
        Version.class.getResourceAsStream("/META-INF/maven/dev.keyward/cli/pom.properties")) {
      if (in != null) {
        build.load(in);
      }
    }
    return new String[] {"keyward " + build.getProperty("version", "(not packaged)")};
  }
}
