package cellophone.support;

import java.util.LinkedHashMap;
import java.util.Map;

/** Makes bounded maps that drop the least recently used entry, for keys that come from outside. */
public final class LruMap {
  private LruMap() {}

  public static <K, V> Map<K, V> create(int capacity) {
    return new LinkedHashMap<>(16, 0.75f, true) {
      private static final long serialVersionUID = 1;

      @Override
      protected boolean removeEldestEntry(Map.Entry<K, V> eldest) {
        return this.size() > capacity;
      }
    };
  }
}
