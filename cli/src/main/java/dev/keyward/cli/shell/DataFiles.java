package dev.keyward.cli.shell;

/** The names that {@code up} and the commands that look for it agree on. */
public final class DataFiles {
  public static final String DEFAULT_DIRECTORY = ".keyward";
  public static final String ADMIN_TOKEN = "admin-token";
  public static final String SIGNING_KEYS = "signing-keys.json";
  public static final String ANNOUNCEMENT = "up.json";
  public static final String LOCK = "lock";

  private DataFiles() {}
}
