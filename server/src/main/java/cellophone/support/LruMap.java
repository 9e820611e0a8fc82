package cellophone.support;

import java.util.LinkedHashMap;
import java.util.Map;

/** Maps that outsiders fill, and that therefore forget what was used longest ago. */
public final class LruMap {
  private LruMap() {}

  public static <K, V> Map<K, V> create(int most) {
    return new LinkedHashMap<>(16, 0.75f, true) {
      private static final long serialVersionUID = 1;

      @Override
      protected boolean removeEldestEntry(Map.Entry<K, V> eldest) {
        return this.size() > most;
      }
    };
  }
}
