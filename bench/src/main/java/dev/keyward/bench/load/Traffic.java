package dev.keyward.bench.load;

import dev.keyward.bench.process.Server;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Requests to send in turn, and what marks a correct reply beside its status of 200. */
public record Traffic(List<Request> requests, Place place, String marker) {
  /** Where the marker is: text in the body, or the name of a header. */
  public enum Place {
    BODY,
    HEADER
  }

  /** A GET, or a POST if it has a form. All of it is ASCII. */
  public record Request(String path, String authorization, @Nullable String form) {
    String toHttp(int port) {
      String head =
          " %s HTTP/1.1\r\nHost: %s:%s\r\nAuthorization: %s\r\n"
              .formatted(path, Server.HOST, port, authorization);
      return form == null
          ? "GET" + head + "\r\n"
          : "POST%sContent-Type: %s\r\nContent-Length: %s\r\n\r\n%s"
              .formatted(head, Server.FORM, form.length(), form);
    }

    @Override
    public String toString() {
      return "Request[" + path + "]";
    }
  }
}
