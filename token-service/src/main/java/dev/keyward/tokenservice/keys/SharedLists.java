package dev.keyward.tokenservice.keys;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.keyward.internal.json.Fields;
import dev.keyward.internal.json.Json;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;

/** Lets keys with equal lists share one instance, which is then decoded once. For one thread. */
final class SharedLists<T> {
  private static final int MAX_CHARS = 4 * 1024 * 1024;
  private static final int CHARS_PER_ENTRY = 128;

  private final Map<String, List<T>> byJson = new HashMap<>();
  private final Function<List<String>, List<T>> convert;
  private int chars;

  SharedLists(Function<List<String>, List<T>> convert) {
    this.convert = convert;
  }

  /** Takes what {@link JsonCursor#rawTextArray} gave. */
  List<T> decode(String rawArray) {
    List<T> list = byJson.get(rawArray);
    if (list == null) {
      byte[] object = ("{\"list\":" + rawArray + "}").getBytes(ISO_8859_1);
      list = convert.apply(new Fields(Json.parseObject(object, "list")).texts("list"));
      chars += rawArray.length() + CHARS_PER_ENTRY;
      if (chars > MAX_CHARS) {
        byJson.clear();
        chars = 0;
      }
      byJson.put(rawArray, list);
    }
    return list;
  }
}
