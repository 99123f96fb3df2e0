package dev.keyward.e2e.overload;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import dev.keyward.e2e.fixture.Node;
import java.io.BufferedInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.net.InetAddress;
import java.net.Socket;
import java.net.SocketTimeoutException;
import java.util.Arrays;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** A bare connection, for requests that an HTTP client would refuse to send or to leave open. */
final class Wire implements AutoCloseable {
  /** The status when the server closes the connection without an answer. */
  static final int CLOSED = 0;

  record Answer(int status, String head, String body) {}

  private static final int PATIENCE_MILLIS = Target.FULL_SIZE ? 120_000 : 60_000;
  private static final Pattern LENGTH = Pattern.compile("(?i)content-length: (\\d+)");

  private final Socket socket;
  private final InputStream in;

  Wire(Node node) {
    try {
      socket = new Socket(InetAddress.getLoopbackAddress(), node.port());
      socket.setSoTimeout(PATIENCE_MILLIS);
      in = new BufferedInputStream(socket.getInputStream());
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  static String head(String methodAndTarget, String... headers) {
    return Stream.concat(Stream.of(methodAndTarget + " HTTP/1.1", "Host: test"), Stream.of(headers))
        .collect(Collectors.joining("\r\n", "", "\r\n\r\n"));
  }

  static String withBody(String methodAndTarget, String body, String... headers) {
    String[] all = Arrays.copyOf(headers, headers.length + 1);
    all[headers.length] = "Content-Length: " + body.length();
    return head(methodAndTarget, all) + body;
  }

  static String chunk(String data) {
    return Integer.toHexString(data.length()) + "\r\n" + data + "\r\n";
  }

  static Answer ask(Node node, String request) {
    try (Wire wire = new Wire(node)) {
      wire.send(request);
      return wire.answer();
    }
  }

  /** One byte for each character. Returns false if the server has hung up. */
  boolean send(String text) {
    try {
      socket.getOutputStream().write(text.getBytes(ISO_8859_1));
      return true;
    } catch (IOException e) {
      return false;
    }
  }

  /** The next answer. Its body is read only if it has a Content-Length. */
  Answer answer() {
    StringBuilder head = new StringBuilder();
    try {
      while (head.indexOf("\r\n\r\n", Math.max(0, head.length() - 4)) < 0) {
        int next = in.read();
        if (next < 0) {
          return new Answer(CLOSED, "", "");
        }
        head.append((char) next);
      }
      Matcher length = LENGTH.matcher(head);
      byte[] body = in.readNBytes(length.find() ? Integer.parseInt(length.group(1)) : 0);
      return new Answer(
          Integer.parseInt(head.substring(9, 12)), head.toString(), new String(body, UTF_8));
    } catch (SocketTimeoutException e) {
      throw new AssertionError("the server neither answered nor hung up", e);
    } catch (IOException e) {
      return new Answer(CLOSED, "", "");
    }
  }

  @Override
  public void close() {
    try {
      socket.close();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
