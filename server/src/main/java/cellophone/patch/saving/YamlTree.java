package cellophone.patch.saving;

import static java.util.Objects.requireNonNull;

import cellophone.api.Names;
import cellophone.patch.YamlReader;
import java.io.StringReader;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import org.yaml.snakeyaml.Yaml;
import org.yaml.snakeyaml.error.Mark;
import org.yaml.snakeyaml.events.AliasEvent;
import org.yaml.snakeyaml.events.CollectionEndEvent;
import org.yaml.snakeyaml.events.CollectionStartEvent;
import org.yaml.snakeyaml.events.Event;
import org.yaml.snakeyaml.events.MappingStartEvent;
import org.yaml.snakeyaml.events.NodeEvent;
import org.yaml.snakeyaml.events.ScalarEvent;

/**
 * Where the values of a YAML text stand. It is made from the parser's events, since the parser's
 * own tree gives an alias the place of its anchor.
 */
final class YamlTree {
  enum Kind {
    SCALAR,
    ALIAS,
    LIST,
    MAPPING
  }

  /**
   * One value.
   *
   * @param start an index in the text, before any anchor
   * @param end after its last character, and so before any comment
   * @param anchor the one that it has, or that an alias names
   * @param children of a mapping, keys and values in turn
   */
  record Node(
      Kind kind,
      int start,
      int end,
      @Nullable String anchor,
      String text,
      boolean isFlow,
      List<Node> children) {
    boolean isBlock() {
      return !isFlow && !children.isEmpty();
    }

    /** The index among the children of a mapping's own key; -1 if it has none of that name. */
    int indexOf(String key) {
      String wanted = Names.canonical(key);
      for (int i = 0; kind == Kind.MAPPING && i < children.size(); i += 2) {
        if (Names.canonical(children.get(i).text).equals(wanted)) {
          return i;
        }
      }
      return -1;
    }
  }

  final String text;
  final Node root;

  /** The index of each code point, in which the parser counts. */
  private final int[] indices;

  /** By the start of each alias: the value that it stands for. */
  private final Map<Integer, Node> aliased = new HashMap<>();

  private final Map<String, Node> anchors = new HashMap<>();

  /** The text must be one that {@link YamlReader} has accepted as a mapping. */
  YamlTree(String text) {
    this.text = text;
    indices = new int[text.codePointCount(0, text.length()) + 1];
    for (int i = 1; i < indices.length; i++) {
      indices[i] = text.offsetByCodePoints(indices[i - 1], 1);
    }
    List<String> lines = new ArrayList<>(List.of(text.split("\n", -1)));
    lines.replaceAll(YamlReader::withPlainSpaces);
    Iterator<Event> events =
        new Yaml().parse(new StringReader(String.join("\n", lines))).iterator();
    Event first = events.next();
    while (!(first instanceof MappingStartEvent)) {
      first = events.next();
    }
    root = read(first, events);
  }

  private Node read(Event event, Iterator<Event> events) {
    int start = index(event.getStartMark());
    int end = index(event.getEndMark());
    String anchor = ((NodeEvent) event).getAnchor();
    if (event instanceof AliasEvent) {
      Node original = requireNonNull(anchors.get(anchor));
      aliased.put(start, original);
      return new Node(Kind.ALIAS, start, end, anchor, original.text, true, List.of());
    }
    Node node;
    if (event instanceof ScalarEvent scalar) {
      // A scalar in a block runs over the line breaks after it.
      while (end > start && Character.isWhitespace(text.charAt(end - 1))) {
        end--;
      }
      node = new Node(Kind.SCALAR, start, end, anchor, scalar.getValue(), true, List.of());
    } else {
      List<Node> children = new ArrayList<>();
      Event next = events.next();
      for (; !(next instanceof CollectionEndEvent); next = events.next()) {
        children.add(read(next, events));
      }
      boolean isFlow = ((CollectionStartEvent) event).isFlow();
      node =
          new Node(
              event instanceof MappingStartEvent ? Kind.MAPPING : Kind.LIST,
              start,
              isFlow ? index(next.getEndMark()) : children.get(children.size() - 1).end,
              anchor,
              "",
              isFlow,
              children);
    }
    if (anchor != null) {
      anchors.put(anchor, node);
    }
    return node;
  }

  private int index(Mark mark) {
    return indices[mark.getIndex()];
  }

  /** What a mapping has under a key, also through an alias or a merge; null if nothing. */
  @Nullable Node lookUp(Node mapping, String key) {
    Node node = mapping.kind == Kind.ALIAS ? requireNonNull(aliased.get(mapping.start)) : mapping;
    if (node.kind == Kind.LIST) {
      return node.children.stream()
          .map(each -> lookUp(each, key))
          .filter(Objects::nonNull)
          .findFirst()
          .orElse(null);
    }
    int own = node.indexOf(key);
    int merge = node.indexOf("<<");
    if (own >= 0) {
      return node.children.get(own + 1);
    }
    return merge < 0 ? null : lookUp(node.children.get(merge + 1), key);
  }

  /** Whether the value at those keys comes through an alias or a merge. */
  boolean isBorrowed(List<String> path) {
    Node node = root;
    for (String key : path) {
      int own = node.indexOf(key);
      if (own < 0) {
        return lookUp(node, key) != null;
      }
      node = node.children.get(own + 1);
    }
    return node.kind == Kind.ALIAS;
  }
}
