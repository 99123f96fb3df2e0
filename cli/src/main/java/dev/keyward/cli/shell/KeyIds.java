package dev.keyward.cli.shell;

import java.util.Locale;
import java.util.regex.Pattern;
import picocli.CommandLine.ITypeConverter;
import picocli.CommandLine.TypeConversionException;

/** Checks a key id before it goes into a URL, where a key pasted by mistake would be logged. */
public final class KeyIds implements ITypeConverter<String> {
  private static final Pattern SHAPE =
      Pattern.compile("\\p{XDigit}{8}(?:-\\p{XDigit}{4}){3}-\\p{XDigit}{12}");

  public static boolean isId(String text) {
    return SHAPE.matcher(text).matches();
  }

  @Override
  public String convert(String text) {
    if (!isId(text.strip())) {
      throw new TypeConversionException(
          "a key id is a UUID; `keyward keys list --search NAME` finds it by name, and"
              + " `keyward inspect` reads it from a key");
    }
    return text.strip().toLowerCase(Locale.ROOT);
  }
}
