package dev.keyward.cli.shell;

/** The names that {@code up} and the commands that look for it agree on. */
public final class DataFiles {
  public static final String DEFAULT_DIRECTORY = ".keyward";
  public static final String ADMIN_TOKEN = "admin-token";
  public static final String SIGNING_KEYS = "signing-keys.json";
  public static final String ANNOUNCEMENT = "up.json";
  public static final String LOCK = "lock";

  /** The byte of {@link #LOCK} that an {@code up} locks to keep a second one out. */
  public static final long OWNER_BYTE = 0;

  /**
   * The byte that it locks once it has announced itself. Commands try only this one, so that their
   * asking cannot turn away an {@code up} that is starting.
   */
  public static final long ANNOUNCED_BYTE = 1;

  private DataFiles() {}
}
