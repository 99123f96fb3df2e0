package dev.keyward.cli.embedded;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.InetSocketAddress;
import java.net.ServerSocket;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.atomic.AtomicInteger;

/** Ports on the loopback interface. */
public final class Loopback {
  public static final String HOST = "127.0.0.1";

  // Below the range that systems draw on for outgoing connections, one of which could otherwise
  // take the port between its choice and its use, or while its server restarts.
  private static final int FIRST_PORT = 10_000;
  private static final int PORTS = 22_000;
  private static final AtomicInteger next =
      new AtomicInteger(ThreadLocalRandom.current().nextInt(PORTS));

  private Loopback() {}

  /** A port that is free now, and differs from those recently returned in this process. */
  public static int freePort() {
    for (int tries = 0; tries < 1_000; tries++) {
      int port = FIRST_PORT + Math.floorMod(next.getAndIncrement(), PORTS);
      if (isFree(port)) {
        return port;
      }
    }
    throw new UncheckedIOException(new IOException("no free port on " + HOST));
  }

  @SuppressWarnings("AddressSelection") // HOST is a literal, so there is only one address.
  static InetSocketAddress address(int port) {
    return new InetSocketAddress(HOST, port);
  }

  public static boolean isFree(int port) {
    try (ServerSocket socket = new ServerSocket()) {
      socket.bind(address(port));
      return true;
    } catch (IOException e) {
      return false;
    }
  }
}
