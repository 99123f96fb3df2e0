package dev.keyward.tokenservice.keys;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.US_ASCII;

import dev.keyward.internal.json.InvalidFieldException;
import dev.keyward.internal.json.Json;
import java.util.Arrays;

/**
 * Walks through compact JSON whose layout the caller knows. It reads only plain ASCII strings and
 * whole numbers itself, and hands every other value to the JSON library. Whatever does not fit
 * throws {@link InvalidFieldException}, which says nothing about whether the JSON is valid.
 */
final class JsonCursor {
  private static final byte[] NULL = literal("null");
  private static final byte[] EMPTY_OBJECT = literal("{}");

  /** So many cannot overflow. */
  private static final int MAX_DIGITS = 18;

  private final byte[] json;
  private int at;

  JsonCursor(byte[] json) {
    this.json = json;
  }

  /** JSON text, written with single quotes for double ones. */
  static byte[] literal(String text) {
    return text.replace('\'', '"').getBytes(US_ASCII);
  }

  /** Passes these bytes if they come next. */
  boolean take(byte[] literal) {
    int end = at + literal.length;
    if (end > json.length || !Arrays.equals(json, at, end, literal, 0, literal.length)) {
      return false;
    }
    at = end;
    return true;
  }

  JsonCursor expect(byte[] literal) {
    require(take(literal));
    return this;
  }

  boolean takeNull() {
    return take(NULL);
  }

  void expectEnd() {
    require(at == json.length);
  }

  String text() {
    int start = at;
    return passString()
        ? new String(json, start + 1, at - start - 2, ISO_8859_1)
        : Json.textAt(json, start, at);
  }

  long number(long min, long max) {
    int start = at;
    long value = 0;
    while (at < json.length && at - start < MAX_DIGITS && json[at] >= '0' && json[at] <= '9') {
      value = value * 10 + (json[at++] - '0');
    }
    require(at > start && (json[start] != '0' || at == start + 1) && value >= min && value <= max);
    return value;
  }

  /** Passes an array of strings, and gives its text unchecked, with one character for each byte. */
  String rawTextArray() {
    int start = at;
    require(at < json.length && json[at++] == '[');
    while (at < json.length && json[at] != ']') {
      if (json[at] == ',') {
        at++;
      }
      passString();
    }
    require(at++ < json.length);
    return new String(json, start, at - start, ISO_8859_1);
  }

  /** Passes an object that lies {@code depth} levels below the top. */
  void skipObject(int depth) {
    if (!take(EMPTY_OBJECT)) {
      at = Json.endOfObjectAt(json, at, depth);
    }
  }

  /** Returns whether the string was plain: printable ASCII with no escape. */
  private boolean passString() {
    byte[] bytes = json;
    int i = at;
    require(i < bytes.length && bytes[i] == '"');
    boolean plain = true;
    for (i++; i < bytes.length; i++) {
      byte next = bytes[i];
      if (next == '"') {
        at = i + 1;
        return plain;
      }
      if (next == '\\') {
        plain = false;
        require(++i < bytes.length && bytes[i] >= ' ');
      } else if (next < ' ') {
        // As signed bytes, those beyond ASCII are negative. JSON forbids the control characters.
        require(next < 0);
        plain = false;
      }
    }
    throw otherLayout();
  }

  private static InvalidFieldException otherLayout() {
    return new InvalidFieldException("event", "has another layout");
  }

  static void require(boolean fits) {
    if (!fits) {
      throw otherLayout();
    }
  }
}
