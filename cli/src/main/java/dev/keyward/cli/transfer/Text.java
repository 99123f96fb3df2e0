package dev.keyward.cli.transfer;

import static java.nio.charset.StandardCharsets.UTF_16BE;
import static java.nio.charset.StandardCharsets.UTF_16LE;
import static java.nio.charset.StandardCharsets.UTF_8;

import dev.keyward.cli.shell.ByteOrderMarks;
import dev.keyward.cli.shell.Exit;
import dev.keyward.cli.shell.Failure;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.Reader;
import java.io.SequenceInputStream;
import java.nio.ByteBuffer;
import java.nio.CharBuffer;
import java.nio.charset.Charset;
import java.nio.charset.CharsetDecoder;
import java.nio.charset.CoderResult;
import java.util.HexFormat;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * A file's characters. Bytes that are wrong for the encoding end the import at their line: a name
 * imported with stand-ins for its letters would stay that way, since an import never overwrites.
 */
final class Text extends Reader {
  /** Far above a record's 64 KiB, so only a quote or bracket that is never closed gets here. */
  static final int LONGEST_RECORD = 1024 * 1024;

  private static final int HEAD_BYTES = 256 * 1024;
  private static final Map<String, String> NOT_TEXT =
      Map.of(
          "504b0304", "a workbook or zip archive; save it as CSV or unpack it",
          "d0cf11e0", "a workbook; save it as CSV",
          "1f8b08", "compressed; unpack it");

  private final InputStream in;
  private final CharsetDecoder decoder;
  private final String head;
  private final ByteBuffer bytes = ByteBuffer.allocate(16 * 1024).flip();
  private final CharBuffer chars = CharBuffer.allocate(16 * 1024).flip();
  private boolean drained;
  private long line = 1;
  private char previous;
  private long recordLine;
  private long recordLength;

  private Text(InputStream in, Charset charset, String head) {
    this.in = in;
    this.decoder = charset.newDecoder();
    this.head = head;
  }

  /** The encoding is the one the file marks, else the one given, else UTF-16 or UTF-8 by looks. */
  static Text open(InputStream in, @Nullable Charset given) throws IOException {
    byte[] start = in.readNBytes(HEAD_BYTES);
    String magic = HexFormat.of().formatHex(start, 0, Math.min(4, start.length));
    for (Map.Entry<String, String> kind : NOT_TEXT.entrySet()) {
      if (magic.startsWith(kind.getKey())) {
        throw new Failure(Exit.FAILED, "the file is " + kind.getValue());
      }
    }
    Charset charset =
        ByteOrderMarks.charset(start).orElseGet(() -> given != null ? given : byLooks(start));
    return new Text(
        new SequenceInputStream(new ByteArrayInputStream(start), in),
        charset,
        ByteOrderMarks.strip(new String(start, charset)));
  }

  /** Ids and hashes are ASCII, so in UTF-16 a large share of the bytes is zero. */
  private static Charset byLooks(byte[] start) {
    int[] zeros = new int[2];
    for (int i = 0; i < start.length; i++) {
      zeros[i % 2] += start[i] == 0 ? 1 : 0;
    }
    if (Math.abs(zeros[0] - zeros[1]) <= start.length / 8) {
      return UTF_8;
    }
    return zeros[0] > zeros[1] ? UTF_16BE : UTF_16LE;
  }

  /** The first lines, for telling the layout. Reading still starts at the beginning. */
  String head() {
    return head;
  }

  /** Bounds how much a parser can take before the next call. */
  void startRecord(long startLine) {
    recordLine = startLine;
    recordLength = 0;
  }

  @Override
  public int read(char[] into, int offset, int length) throws IOException {
    int count = 0;
    while (count < length && (chars.hasRemaining() || (count == 0 && decode()))) {
      char next = chars.get();
      boolean startsLine = previous == 0 || previous == '\n' || previous == '\r';
      // Files joined end to end have a mark at each seam.
      if (next != ByteOrderMarks.MARK || !startsLine) {
        line += next == '\r' || (next == '\n' && previous != '\r') ? 1 : 0;
        previous = next;
        into[offset + count++] = next;
      }
    }
    recordLength += count;
    if (recordLine > 0 && recordLength > LONGEST_RECORD) {
      throw new BadRecord("the record does not end within 1 MiB; is a quote or bracket left open?")
          .endingTheImportAt(recordLine);
    }
    return count == 0 && length > 0 ? -1 : count;
  }

  /** Hands out all that precedes a bad byte before failing on it, so that the line is exact. */
  private boolean decode() throws IOException {
    chars.clear();
    while (true) {
      CoderResult result = decoder.decode(bytes, chars, drained);
      if (chars.position() == 0 && result.isError()) {
        throw new BadRecord(
                "the text is not "
                    + decoder.charset().name()
                    + "; save the file as UTF-8, or name its encoding, such as"
                    + " --encoding windows-1252")
            .endingTheImportAt(line);
      }
      if (chars.position() > 0 || drained) {
        return chars.flip().hasRemaining();
      }
      bytes.compact();
      int count = in.read(bytes.array(), bytes.position(), bytes.remaining());
      drained = count < 0;
      bytes.position(bytes.position() + Math.max(0, count)).flip();
    }
  }

  /** The caller owns the stream. */
  @Override
  public void close() {}
}
