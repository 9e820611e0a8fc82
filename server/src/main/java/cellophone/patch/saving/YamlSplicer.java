package cellophone.patch.saving;

import static java.util.stream.Collectors.joining;

import cellophone.patch.PatchPrinter;
import cellophone.patch.saving.YamlTree.Kind;
import cellophone.patch.saving.YamlTree.Node;
import cellophone.support.Json;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;

/**
 * Puts values into a YAML text, and leaves all its other characters as they are. It does not know
 * what an anchor is used for, so the caller reads the result again.
 */
final class YamlSplicer {
  private static final Pattern PLAIN =
      Pattern.compile("-?+[\\p{L}\\p{N}/.][\\p{L}\\p{N}_./+%#-]*+( [\\p{L}\\p{N}]++)*+");

  /** A mapping that is longer than this on one line gets a line for each key. */
  private static final int WIDTH = 80;

  private record Splice(int start, int end, String text) {}

  /** The keys to set in a mapping that may have others. A value is another of these, or plain. */
  private record Changes(Map<String, Object> values) {}

  private final YamlTree tree;
  private final String text;
  private final List<Splice> splices = new ArrayList<>();

  private YamlSplicer(YamlTree tree) {
    this.tree = tree;
    text = tree.text;
  }

  /**
   * Mappings that a path leads through are made if they are missing.
   *
   * @param values in {@link Literals} form, by their paths of keys. No path lies within another
   */
  static String splice(YamlTree tree, Map<List<String>, Object> values) {
    Changes all = new Changes(new LinkedHashMap<>());
    values.forEach(
        (path, value) -> {
          Changes inner = all;
          for (String key : path.subList(0, path.size() - 1)) {
            inner =
                (Changes)
                    inner.values.computeIfAbsent(key, k -> new Changes(new LinkedHashMap<>()));
          }
          inner.values.put(path.get(path.size() - 1), value);
        });
    YamlSplicer splicer = new YamlSplicer(tree);
    splicer.change(tree.root, all);
    return splicer.result();
  }

  private String result() {
    // The sort is stable, so what is added at one place stays in order, the innermost first.
    splices.sort(Comparator.comparingInt(Splice::start));
    StringBuilder result = new StringBuilder();
    int at = 0;
    for (Splice splice : splices) {
      result.append(text, at, splice.start).append(splice.text);
      at = splice.end;
    }
    return result.append(text, at, text.length()).toString();
  }

  private void change(Node mapping, Changes changes) {
    Map<String, Object> added = new LinkedHashMap<>();
    changes.values.forEach(
        (name, value) -> {
          int index = mapping.indexOf(name);
          if (index < 0) {
            added.put(name, value);
            return;
          }
          Node key = mapping.children().get(index);
          Node old = mapping.children().get(index + 1);
          if (value instanceof Changes inner && old.kind() == Kind.MAPPING) {
            change(old, inner);
          } else if (value instanceof Changes && old.kind() == Kind.ALIAS) {
            // The other uses of the anchor keep their values.
            put(old, "{<<: *" + old.anchor() + ", " + flow(plain(value)).substring(1));
          } else {
            replace(mapping, key, old, plain(value));
          }
        });
    added.forEach((name, value) -> add(mapping, name, plain(value), added));
  }

  private void add(Node mapping, String name, Object value, Map<String, Object> all) {
    List<Node> children = mapping.children();
    if (mapping.isBlock()) {
      String indent = indentOf(children.get(0));
      boolean isSpaced = mapping.start() == tree.root.start() && text.contains("\n\n");
      insert(
          lineEnd(mapping.end()),
          (isSpaced ? "\n\n" : "\n") + indent + flow(name) + ":" + block(value, indent));
    } else {
      boolean isFirst = children.isEmpty() && all.keySet().iterator().next().equals(name);
      insert(
          children.isEmpty() ? mapping.end() - 1 : children.get(children.size() - 1).end(),
          (isFirst ? "" : ", ") + flow(name) + ": " + flow(value));
    }
  }

  private void replace(Node mapping, Node key, Node old, Object value) {
    if (value instanceof List<?> items
        && old.kind() == Kind.LIST
        && old.children().size() == items.size()
        && old.children().stream().allMatch(item -> item.children().isEmpty())) {
      for (int i = 0; i < items.size(); i++) {
        if (!old.children().get(i).text().equals(items.get(i))) {
          put(old.children().get(i), flow(items.get(i)));
        }
      }
      return;
    }
    String written = mapping.isBlock() ? block(value, indentOf(key)) : " " + flow(value);
    int keyLineEnd = lineEnd(key.end());
    if (old.start() == old.end() || (old.isBlock() && old.start() > keyLineEnd)) {
      // A comment after the key stays on its line.
      int afterColon = text.indexOf(':', key.end()) + 1;
      insert(written.startsWith("\n") ? keyLineEnd : afterColon, written);
      if (old.isBlock()) {
        splices.add(new Splice(keyLineEnd, old.end(), ""));
      }
    } else if (written.startsWith("\n") && old.anchor() == null && old.start() < keyLineEnd) {
      splices.add(new Splice(text.indexOf(':', key.end()) + 1, old.end(), ""));
      insert(lineEnd(old.end()), written);
    } else if (!(old.kind() == Kind.SCALAR && old.text().equals(value))) {
      put(old, flow(value));
    }
  }

  private void put(Node old, String written) {
    boolean hasAnchor = old.anchor() != null && old.kind() != Kind.ALIAS;
    splices.add(
        new Splice(old.start(), old.end(), (hasAnchor ? "&" + old.anchor() + " " : "") + written));
  }

  private void insert(int at, String written) {
    splices.add(new Splice(at, at, written));
  }

  private int lineEnd(int from) {
    int end = text.indexOf('\n', from);
    return end < 0 ? text.length() : end;
  }

  private String indentOf(Node key) {
    return " ".repeat(key.start() - text.lastIndexOf('\n', key.start() - 1) - 1);
  }

  private static Object plain(Object value) {
    if (value instanceof Changes changes) {
      Map<String, Object> map = new LinkedHashMap<>(changes.values);
      map.replaceAll((key, inner) -> plain(inner));
      return map;
    }
    return value;
  }

  /** What follows the colon of a key with that indentation. */
  private static String block(Object value, String indent) {
    String line = flow(value);
    if (!(value instanceof Map<?, ?> map) || line.length() <= WIDTH || map.containsKey("from")) {
      return " " + line;
    }
    String inner = indent + "  ";
    return map.entrySet().stream()
        .map(each -> "\n" + inner + flow(each.getKey()) + ":" + block(each.getValue(), inner))
        .collect(joining());
  }

  /**
   * It quotes less than a printed patch does, since people write {@code -6dB} and {@code 2 bars}
   * bare.
   */
  private static String flow(Object value) {
    return PatchPrinter.flow(
        value,
        word -> PLAIN.matcher(word.toString()).matches() ? word.toString() : Json.compact(word));
  }
}
