package cellophone.formats.score;

import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** The warnings about a table: one for each kind of trouble, however many lines have it. */
final class TableWarnings {
  private static final class Lines {
    long first;
    long last;
    long count;
  }

  private final List<String> single = new ArrayList<>();
  private final Set<String> kinds = new HashSet<>();
  private final Map<String, Lines> counted = new LinkedHashMap<>();

  /** Keeps only the first warning of a kind. */
  void once(String kind, String warning) {
    if (kinds.add(kind)) {
      single.add(warning);
    }
  }

  boolean has(String kind) {
    return kinds.contains(kind);
  }

  /**
   * @param what follows "line 7"
   */
  void count(long line, String what) {
    Lines lines = counted.computeIfAbsent(what, key -> new Lines());
    if (line != lines.last) {
      lines.first = lines.count++ == 0 ? line : lines.first;
      lines.last = line;
    }
  }

  List<String> all() {
    List<String> all = new ArrayList<>(single);
    counted.forEach(
        (what, lines) ->
            all.add(
                "line %d %s%s"
                    .formatted(
                        lines.first,
                        lines.count > 1 ? "(and " + (lines.count - 1) + " more) " : "",
                        what)));
    return List.copyOf(all);
  }
}
