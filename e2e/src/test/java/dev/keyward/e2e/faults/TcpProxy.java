package dev.keyward.e2e.faults;

import dev.keyward.cli.embedded.Loopback;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;

/** Relays one loopback port to another, until it is cut. */
final class TcpProxy implements AutoCloseable {
  enum State {
    OPEN,
    /** Connections stay up, and what is sent on them vanishes. */
    SILENT,
    /** Connections are closed as they come. */
    REFUSING
  }

  private static final InetAddress LOOPBACK = InetAddress.getLoopbackAddress();

  private final ExecutorService threads = Executors.newCachedThreadPool();
  private final Set<Socket> sockets = ConcurrentHashMap.newKeySet();
  private final ServerSocket server;
  private final int targetPort = Loopback.freePort();
  private volatile State state = State.OPEN;

  TcpProxy() {
    try {
      server = new ServerSocket(Loopback.freePort(), 128, LOOPBACK);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    threads.execute(this::accept);
  }

  /** Where clients connect. */
  String address() {
    return Loopback.HOST + ":" + server.getLocalPort();
  }

  /** Where the server must listen. */
  String target() {
    return Loopback.HOST + ":" + targetPort;
  }

  void set(State next) {
    if (next != State.SILENT) {
      // A stream that has lost bytes must not go on.
      state = State.REFUSING;
      sockets.forEach(this::discard);
    }
    state = next;
  }

  private void accept() {
    while (!server.isClosed()) {
      try {
        connect(server.accept());
      } catch (IOException closed) {
        // The loop's condition ends it.
      }
    }
  }

  private void connect(Socket client) {
    Socket upstream = new Socket();
    sockets.add(client);
    sockets.add(upstream);
    try {
      if (state == State.REFUSING) {
        throw new IOException("cut");
      }
      upstream.connect(new InetSocketAddress(LOOPBACK, targetPort), 2_000);
      threads.execute(() -> pump(client, upstream));
      threads.execute(() -> pump(upstream, client));
    } catch (IOException e) {
      discard(client);
      discard(upstream);
    }
  }

  private void pump(Socket from, Socket to) {
    byte[] buffer = new byte[16 * 1024];
    try {
      to.setTcpNoDelay(true);
      InputStream in = from.getInputStream();
      for (int read = in.read(buffer); read >= 0; read = in.read(buffer)) {
        if (state == State.OPEN) {
          to.getOutputStream().write(buffer, 0, read);
        }
      }
    } catch (IOException ended) {
      // Either side may hang up at any time.
    } finally {
      discard(from);
      discard(to);
    }
  }

  private void discard(Socket socket) {
    sockets.remove(socket);
    try {
      socket.close();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  @Override
  public void close() throws IOException {
    server.close();
    set(State.REFUSING);
    threads.shutdown();
  }
}
