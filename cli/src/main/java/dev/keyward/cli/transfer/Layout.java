package dev.keyward.cli.transfer;

import dev.keyward.cli.shell.Exit;
import dev.keyward.cli.shell.Failure;
import java.util.List;
import java.util.regex.Pattern;

/** How a file sets out its records. */
enum Layout {
  /** One object a line. A broken line spoils only itself. */
  JSONL,
  /** An array of objects, or objects that span lines. */
  JSON,
  CSV;

  private static final Pattern ARRAY =
      Pattern.compile("\\[\\s*($|[{\\]\\[\"/]|null|\\d+\\s*[,\\]])");

  /** Goes by content, as file names often mislead and standard input has none. */
  static Layout of(String head) {
    List<String> lines =
        head.lines().map(String::strip).filter(line -> !isBlankOrComment(line)).limit(2).toList();
    if (lines.isEmpty()) {
      return JSONL;
    }
    String first = lines.get(0);
    if (first.startsWith("```")) {
      throw new Failure(
          Exit.FAILED, "the records are in a Markdown code block; remove the ``` lines");
    }
    if (first.startsWith("{")) {
      boolean spansLines = lines.size() > 1 && lines.get(1).startsWith("\"");
      return spansLines || first.equals("{") || first.endsWith("[") ? JSON : JSONL;
    }
    return ARRAY.matcher(first).lookingAt() ? JSON : CSV;
  }

  /** A line that holds a hash is never taken for a comment: a name may start with #. */
  static boolean isBlankOrComment(String line) {
    return line.isEmpty() || line.startsWith("//") || (line.startsWith("#") && !holdsHash(line));
  }

  static boolean holdsHash(String text) {
    return text.contains("$argon2");
  }
}
