package cellophone.harness;

import cellophone.api.Literal;
import cellophone.api.Names;
import cellophone.api.Place;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Reads settings in YAML's flow style: words, quotes without escapes, [lists] and {mappings}. */
final class FlowReader {
  /** As in YAML, a bare word may hold spaces, and a colon that no space follows. */
  private static final Pattern WORD =
      Pattern.compile("'([^']*+)'|\"([^\"]*+)\"|((?:[^,:\\[\\]{}]++|:(?!\\s))*+)");

  private final String text;
  private final Place place;
  private int position;

  private FlowReader(String text, Place place) {
    this.text = text;
    this.place = place;
  }

  /** Reads what stands between the braces of a mapping. */
  static Literal.Fields settings(String text, Place place) {
    return (Literal.Fields) value("{" + text + "}", place);
  }

  /** Reads one value. Anything but a list or a mapping is taken as it stands. */
  static Literal value(String text, Place place) {
    if (!text.startsWith("[") && !text.startsWith("{")) {
      return new Literal.Text(text, place);
    }
    FlowReader reader = new FlowReader(text, place);
    Literal value = reader.next();
    reader.require(text.substring(reader.position).isBlank(), "nothing more");
    return value;
  }

  private Literal next() {
    if (skip('[')) {
      List<Literal> items = new ArrayList<>();
      entries(']', () -> items.add(next()));
      return new Literal.Items(List.copyOf(items), place);
    } else if (skip('{')) {
      Map<String, Literal.Field> fields = new LinkedHashMap<>();
      entries('}', () -> addField(fields));
      return new Literal.Fields(fields, place);
    }
    return word();
  }

  private void addField(Map<String, Literal.Field> fields) {
    Literal.Text key = word();
    String name = Names.canonical(key.value());
    require(!fields.containsKey(name), "each key only once");
    require(skip(':'), "a colon and a space");
    fields.put(name, new Literal.Field(key, next()));
  }

  private void entries(char end, Runnable entry) {
    while (!skip(end)) {
      entry.run();
      if (!skip(',')) {
        require(skip(end), "',' or '" + end + "'");
        return;
      }
    }
  }

  private Literal.Text word() {
    Matcher word = WORD.matcher(text).region(position, text.length());
    require(word.lookingAt(), "a word");
    position = word.end();
    String bare = word.group(3);
    return new Literal.Text(
        bare == null ? text.substring(word.start() + 1, position - 1) : bare.strip(), place);
  }

  /** Passes any spaces, and then the character if it is next. */
  private boolean skip(char wanted) {
    while (position < text.length() && Character.isWhitespace(text.charAt(position))) {
      position++;
    }
    boolean found = position < text.length() && text.charAt(position) == wanted;
    position += found ? 1 : 0;
    return found;
  }

  private void require(boolean found, String expected) {
    if (!found) {
      throw new IllegalArgumentException(
          "expected " + expected + " after " + text.substring(0, position));
    }
  }
}
