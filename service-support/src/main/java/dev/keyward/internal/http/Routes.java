package dev.keyward.internal.http;

import java.util.List;

/** A bean that serves some routes. */
public interface Routes {
  List<Route> routes();
}
