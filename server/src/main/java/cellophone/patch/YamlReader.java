package cellophone.patch;

import cellophone.api.Literal;
import cellophone.api.Names;
import cellophone.api.Place;
import java.io.StringReader;
import java.util.ArrayList;
import java.util.Collections;
import java.util.IdentityHashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.StringJoiner;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.yaml.snakeyaml.LoaderOptions;
import org.yaml.snakeyaml.Yaml;
import org.yaml.snakeyaml.error.Mark;
import org.yaml.snakeyaml.error.MarkedYAMLException;
import org.yaml.snakeyaml.error.YAMLException;
import org.yaml.snakeyaml.nodes.MappingNode;
import org.yaml.snakeyaml.nodes.Node;
import org.yaml.snakeyaml.nodes.NodeTuple;
import org.yaml.snakeyaml.nodes.ScalarNode;
import org.yaml.snakeyaml.nodes.SequenceNode;
import org.yaml.snakeyaml.nodes.Tag;
import org.yaml.snakeyaml.reader.StreamReader;

/**
 * Reads YAML into {@link Literal}s, which keep their place and their text. YAML's own typing is not
 * used.
 */
public final class YamlReader {
  static final int MAX_BYTES = 1 << 20;
  private static final int MAX_DEPTH = 50;
  private static final String TOO_DEEP = "this is nested deeper than the limit of 50 levels";

  /** Aliases can blow up a small file, so the expanded values are limited like the file's bytes. */
  static final int MAX_VALUES = MAX_BYTES;

  private static final Pattern TAB_INDENT = Pattern.compile("^( *+)\\t[ \\t]*+[^#]");
  private static final Pattern PASTED_SPACES = Pattern.compile("(?<=^|[:,-])[ \\u00a0]++");

  private final Place origin;
  private final boolean hasLineNumbers;
  private final String[] lines;
  private final ScalarLayout layout;
  private final List<Mistake> mistakes;

  /** An alias repeats its node, which is laid out only once. */
  private final IdentityHashMap<ScalarNode, Literal.Text> scalars = new IdentityHashMap<>();

  private int values;

  private YamlReader(String text, Place origin, boolean hasLineNumbers, List<Mistake> mistakes) {
    this.origin = origin;
    this.hasLineNumbers = hasLineNumbers;
    this.mistakes = mistakes;
    lines = text.split("\n", -1);
    layout = new ScalarLayout(lines);
  }

  /** Reads a file's text. Mistakes that do not stop the parser are added to the list. */
  public static Literal file(String text, Place origin, List<Mistake> mistakes) throws BadPatch {
    return new YamlReader(text, origin, true, mistakes).read();
  }

  /** Reads the value of a flag. Anything but a list or a mapping is taken verbatim. */
  static Literal flag(String text, Place origin, List<Mistake> mistakes) throws BadPatch {
    return text.stripLeading().startsWith("[") || text.stripLeading().startsWith("{")
        ? new YamlReader(text, origin, false, mistakes).read()
        : new Literal.Text(text, origin);
  }

  private Literal read() throws BadPatch {
    LoaderOptions options = new LoaderOptions();
    options.setNestingDepthLimit(2 * MAX_DEPTH);
    options.setMaxAliasesForCollections(MAX_VALUES);
    Literal document = null;
    try {
      for (Node node : new Yaml(options).composeAll(new StringReader(normalizeWhitespace()))) {
        if (node instanceof ScalarNode scalar && scalar.getValue().isEmpty()) {
          continue;
        } else if (document != null) {
          throw new BadPatch(place(node), "a second document starts here; a patch is only one");
        }
        document = convert(node, 1);
      }
    } catch (MarkedYAMLException e) {
      throw syntaxError(e);
    } catch (YAMLException | IllegalArgumentException | IndexOutOfBoundsException e) {
      String why = String.valueOf(e.getMessage());
      throw new BadPatch(origin, why.contains("Nesting") ? TOO_DEEP : "this is not YAML: " + why);
    }
    return document == null ? new Literal.Text("", origin) : document;
  }

  /**
   * Replaces harmless tabs and no-break spaces with spaces. Tab indentation and control characters
   * are mistakes.
   */
  private String normalizeWhitespace() throws BadPatch {
    List<Mistake> found = new ArrayList<>();
    StringJoiner text = new StringJoiner("\n");
    for (int i = 0; i < lines.length; i++) {
      if (lines[i].chars().allMatch(each -> each >= ' ' && each <= '~')) {
        text.add(lines[i]);
        continue;
      }
      Matcher tab = TAB_INDENT.matcher(lines[i]);
      if (tab.find()) {
        found.add(
            new Mistake(place(i, tab.end(1)), "this line is indented with a tab; use spaces"));
      }
      int[] characters = lines[i].codePoints().toArray();
      for (int at = 0; at < characters.length; at++) {
        if (!StreamReader.isPrintable(characters[at])) {
          throw new BadPatch(
              place(i, at),
              "a patch is plain text, but here is the control character U+%04X"
                  .formatted(characters[at]));
        }
      }
      text.add(withPlainSpaces(lines[i]));
    }
    if (!found.isEmpty()) {
      throw new BadPatch(found);
    }
    return text.toString();
  }

  /** Replaces tabs and pasted spaces with plain ones. Each character keeps its place. */
  public static String withPlainSpaces(String line) {
    String spaced = line.replaceAll("[\\t\\u0085\\u2028\\u2029]", " ");
    return PASTED_SPACES.matcher(spaced).replaceAll(run -> " ".repeat(run.group().length()));
  }

  private BadPatch syntaxError(MarkedYAMLException e) {
    String problem = String.valueOf(e.getProblem());
    Mark at = e.getProblemMark();
    Mark opened = e.getContextMark();
    String why = problem;
    if (at != null
        && at.getLine() < lines.length
        && lines[at.getLine()].stripLeading().startsWith("```")) {
      why = "this is a Markdown fence; delete the lines that start with ```";
    } else if (problem.startsWith("mapping values are not allowed")) {
      why = "a colon cannot stand here; check the indentation, and the colon of the line before";
    } else if (problem.startsWith("expected <block end>")) {
      why = "this does not line up with the lines before it; check the indentation";
    } else if (problem.startsWith("could not find expected ':'") && opened != null) {
      why = "expected 'key: value', with a space after the colon";
      at = opened;
    } else if (problem.startsWith("expected ','") && problem.endsWith("but got {")) {
      why =
          "expected a comma; or, if this is a formula in a message, quotes round the whole message";
    } else if (problem.startsWith("expected ','") && opened != null) {
      why =
          "expected a comma, or the end of the bracket that opens on line "
              + (opened.getLine() + 1);
    } else if (problem.contains("end of stream") && opened != null) {
      why = "this quotation mark is never closed";
      at = opened;
    } else if (problem.contains("escape")) {
      why = "a backslash in double quotes starts an escape; use single quotes or forward slashes";
    }
    return new BadPatch(at == null ? origin : place(at.getLine(), at.getColumn()), why);
  }

  private Literal convert(Node node, int depth) throws BadPatch {
    if (++values > MAX_VALUES) {
      throw new BadPatch(place(node), "written out, the aliases pass the limit of 1 MB");
    }
    if (node instanceof ScalarNode scalar) {
      return hasLineNumbers
          ? scalars.computeIfAbsent(
              scalar,
              each -> new Literal.Text(scalar.getValue(), layout.locate(scalar, place(node))))
          : new Literal.Text(scalar.getValue(), origin);
    }
    if (depth > MAX_DEPTH) {
      throw new BadPatch(place(node), TOO_DEEP);
    }
    if (node instanceof MappingNode mapping) {
      return fields(mapping, depth);
    }
    List<Literal> items = new ArrayList<>();
    for (Node item : ((SequenceNode) node).getValue()) {
      items.add(convert(item, depth + 1));
    }
    return new Literal.Items(List.copyOf(items), place(node));
  }

  private Literal fields(MappingNode mapping, int depth) throws BadPatch {
    Map<String, Literal.Field> fields = new LinkedHashMap<>();
    List<Literal> merged = new ArrayList<>();
    for (NodeTuple entry : mapping.getValue()) {
      Literal value = convert(entry.getValueNode(), depth + 1);
      if (entry.getKeyNode().getTag().equals(Tag.MERGE)) {
        merged.addAll(value.items());
      } else if (convert(entry.getKeyNode(), depth + 1) instanceof Literal.Text key) {
        Literal.Field first =
            fields.putIfAbsent(Names.canonical(key.value()), new Literal.Field(key, value));
        if (first != null) {
          String where = hasLineNumbers ? "; it is also on line " + first.key().place().line() : "";
          mistakes.add(new Mistake(key.place(), key.found() + " is given twice" + where));
        }
      } else {
        mistakes.add(new Mistake(place(entry.getKeyNode()), "a key must be a plain word"));
      }
    }
    for (Literal source : merged) {
      if (source instanceof Literal.Fields more) {
        more.values().forEach(fields::putIfAbsent);
      } else {
        mistakes.add(new Mistake(source.place(), "only a mapping can be merged with <<"));
      }
    }
    return new Literal.Fields(Collections.unmodifiableMap(fields), place(mapping));
  }

  private Place place(Node node) {
    return place(node.getStartMark().getLine(), node.getStartMark().getColumn());
  }

  private Place place(int line, int column) {
    if (!hasLineNumbers) {
      return origin;
    }
    String text = line < lines.length ? lines[line] : "";
    return new Place(origin.source(), line + 1, column + 1, text, origin.folder());
  }
}
