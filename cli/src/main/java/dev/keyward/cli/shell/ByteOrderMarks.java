package dev.keyward.cli.shell;

import java.nio.charset.Charset;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/** The marks that Windows programs put at the start of text. */
public final class ByteOrderMarks {
  public static final char MARK = 0xFEFF;

  // The mark of UTF-32LE begins with that of UTF-16LE, so order matters.
  private static final List<Map.Entry<String, String>> CHARSETS =
      List.of(
          Map.entry("efbbbf", "UTF-8"),
          Map.entry("fffe0000", "UTF-32LE"),
          Map.entry("0000feff", "UTF-32BE"),
          Map.entry("fffe", "UTF-16LE"),
          Map.entry("feff", "UTF-16BE"));

  private ByteOrderMarks() {}

  /** The encoding that the first bytes declare. */
  public static Optional<Charset> charset(byte[] bytes) {
    String start = HexFormat.of().formatHex(bytes, 0, Math.min(4, bytes.length));
    return CHARSETS.stream()
        .filter(mark -> start.startsWith(mark.getKey()))
        .findFirst()
        .map(mark -> Charset.forName(mark.getValue()));
  }

  public static String strip(String text) {
    int start = 0;
    while (start < text.length() && text.charAt(start) == MARK) {
      start++;
    }
    return text.substring(start);
  }
}
