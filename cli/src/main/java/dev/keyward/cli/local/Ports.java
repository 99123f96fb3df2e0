package dev.keyward.cli.local;

import dev.keyward.cli.embedded.Loopback;
import java.util.HashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Settles every port before anything starts, so that a clash is reported at once. */
final class Ports {
  private final Map<Integer, String> flags = new HashMap<>();

  /** Port 0 means any free port. */
  int claim(String flag, int port) {
    int chosen = port == 0 ? Loopback.freePort() : port;
    String rival = flags.putIfAbsent(chosen, flag);
    if (rival != null) {
      throw new LocalFailure(rival + " and " + flag + " are both " + chosen);
    }
    if (!Loopback.isFree(chosen)) {
      throw new LocalFailure(
          "port " + chosen + " is in use or not allowed; choose another with " + flag);
    }
    return chosen;
  }

  /** If no port was given, takes the usual one, or any free one if that is taken. */
  int claim(String flag, @Nullable Integer given, int usual) {
    if (given != null) {
      return claim(flag, given);
    }
    return claim(flag, !flags.containsKey(usual) && Loopback.isFree(usual) ? usual : 0);
  }
}
