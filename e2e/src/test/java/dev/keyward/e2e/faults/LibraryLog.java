package dev.keyward.e2e.faults;

import ch.qos.logback.classic.Level;
import ch.qos.logback.classic.Logger;
import ch.qos.logback.classic.encoder.PatternLayoutEncoder;
import ch.qos.logback.classic.spi.ILoggingEvent;
import ch.qos.logback.core.FileAppender;
import java.nio.file.Path;
import org.slf4j.LoggerFactory;

/** Copies this JVM's log to a file, with the library verifier's part at every level. */
final class LibraryLog implements AutoCloseable {
  private final Logger root = (Logger) LoggerFactory.getLogger("ROOT");
  private final Logger library = (Logger) LoggerFactory.getLogger("dev.keyward");
  private final FileAppender<ILoggingEvent> appender = new FileAppender<>();

  LibraryLog(Path file) {
    var encoder = new PatternLayoutEncoder();
    encoder.setContext(root.getLoggerContext());
    encoder.setPattern("%d %level %logger %msg%n");
    encoder.start();
    appender.setContext(root.getLoggerContext());
    appender.setFile(file.toString());
    appender.setEncoder(encoder);
    appender.start();
    root.addAppender(appender);
    library.addAppender(appender);
    library.setAdditive(false);
    library.setLevel(Level.TRACE);
  }

  @Override
  public void close() {
    library.setLevel(null);
    library.setAdditive(true);
    library.detachAppender(appender);
    root.detachAppender(appender);
    appender.stop();
  }
}
