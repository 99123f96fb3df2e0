package dev.keyward.cli.transfer;

/** Why the record that starts on a line of the user's file was not imported. */
record Problem(long line, String field, String detail) {
  @Override
  public String toString() {
    boolean named = field.isEmpty() || field.equals("record") || detail.startsWith(field);
    return "line " + line + ": " + (named ? "" : field + ": ") + detail;
  }
}
