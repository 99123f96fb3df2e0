package dev.keyward.bench.process;

import java.util.List;
import java.util.regex.MatchResult;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Reads what a JVM prints about its heap. */
public final class HeapLogs {
  private static final Pattern COLLECTION = Pattern.compile("(\\d+)M->(\\d+)M\\(");
  private static final Pattern HISTOGRAM_TOTAL = Pattern.compile("(?m)^Total\\s+\\d+\\s+(\\d+)");

  private HeapLogs() {}

  /**
   * The MiB allocated from the first collection in an {@code -Xlog:gc} text to the last. Unlike the
   * JVM's allocation metric, this includes arrays too large for the young generation.
   */
  public static long allocatedMib(String gcLog) {
    List<MatchResult> collections = COLLECTION.matcher(gcLog).results().toList();
    if (collections.size() < 2) {
      throw new IllegalStateException("the GC log shows fewer than two collections");
    }
    long allocated = 0;
    for (int i = 1; i < collections.size(); i++) {
      allocated +=
          Long.parseLong(collections.get(i).group(1))
              - Long.parseLong(collections.get(i - 1).group(2));
    }
    return allocated;
  }

  /** The total of {@code jcmd GC.class_histogram}, which collects first. */
  public static long liveBytes(String histogram) {
    Matcher total = HISTOGRAM_TOTAL.matcher(histogram);
    if (!total.find()) {
      throw new IllegalStateException("the class histogram has no total");
    }
    return Long.parseLong(total.group(1));
  }
}
