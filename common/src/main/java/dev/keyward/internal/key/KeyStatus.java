package dev.keyward.internal.key;

import java.util.List;

/** The stored status. Expiry is derived from time and never stored. */
public enum KeyStatus {
  ACTIVE("active"),
  DISABLED("disabled"),
  REVOKED("revoked");

  public static final List<KeyStatus> ALL = List.of(values());

  private final String text;

  KeyStatus(String text) {
    this.text = text;
  }

  @Override
  public String toString() {
    return text;
  }
}
