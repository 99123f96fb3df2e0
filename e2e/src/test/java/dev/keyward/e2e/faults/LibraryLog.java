package dev.keyward.e2e.faults;

import ch.qos.logback.classic.Logger;
import ch.qos.logback.classic.encoder.PatternLayoutEncoder;
import ch.qos.logback.classic.spi.ILoggingEvent;
import ch.qos.logback.core.FileAppender;
import java.nio.file.Path;
import org.slf4j.LoggerFactory;

/** Copies this JVM's log, which is the library verifier's, to a file. */
final class LibraryLog implements AutoCloseable {
  private final Logger root = (Logger) LoggerFactory.getLogger("ROOT");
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
  }

  @Override
  public void close() {
    root.detachAppender(appender);
    appender.stop();
  }
}
