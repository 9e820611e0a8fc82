package cellophone.patch;

import cellophone.api.Place;
import cellophone.formula.Parser;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.yaml.snakeyaml.DumperOptions.ScalarStyle;
import org.yaml.snakeyaml.nodes.ScalarNode;

/**
 * Finds where each character of a YAML scalar was written, so that a mistake can point inside it.
 * Folding and indentation change only white space, so all other characters are matched in turn.
 */
final class ScalarLayout {
  /** The letters after a backslash that stand for white space. */
  private static final String BLANK_ESCAPES = "tnvfrN_LP \t";

  private final String[] lines;

  /** The code points of each line that has been needed. YAML counts its columns in those. */
  private final Map<Integer, int[]> decoded = new HashMap<>();

  // The scalar that is being laid out, and the position in it.
  private ScalarStyle style = ScalarStyle.PLAIN;
  private int[] characters = {};
  private int line;
  private int column;

  ScalarLayout(String[] lines) {
    this.lines = lines;
  }

  /** The scalar's place, with the runs of its characters. */
  Place locate(ScalarNode scalar, Place place) {
    String value = scalar.getValue();
    boolean verbatim =
        scalar.isPlain()
            && scalar.getEndMark().getIndex() - scalar.getStartMark().getIndex()
                == value.codePointCount(0, value.length())
            && scalar.getEndMark().getLine() == scalar.getStartMark().getLine();
    if (verbatim || value.isBlank() || value.length() > Parser.MAX_LENGTH) {
      return place;
    }
    style = scalar.getScalarStyle();
    startLine(scalar.getStartMark().getLine());
    column = scalar.getStartMark().getColumn();
    return place.withRuns(runs(value, place));
  }

  private void startLine(int index) {
    line = index;
    column = 0;
    characters = decoded.computeIfAbsent(index, each -> lines[each].codePoints().toArray());
  }

  private List<Place.Run> runs(String value, Place whole) {
    skipOpening();
    List<Place.Run> runs = new ArrayList<>();
    int runLine = -1;
    int expectedColumn = 0;
    for (int offset = 0; offset < value.length(); expectedColumn++) {
      int character = value.codePointAt(offset);
      if (!isBlank(character)) {
        skipBlanks();
        if (line != runLine || column != expectedColumn) {
          Place start =
              new Place(whole.source(), line + 1, column + 1, lines[line], whole.folder());
          if (runs.isEmpty() && offset > 0) {
            runs.add(new Place.Run(0, start, false));
          }
          runs.add(new Place.Run(offset, start, true));
          runLine = line;
          expectedColumn = column;
        }
        column += writtenLength();
      }
      offset += Character.charCount(character);
    }
    return runs;
  }

  /** Passes anchors, tags and comments, and then a quotation mark or the header of a block. */
  private void skipOpening() {
    for (skipBlanks(); "&!#".indexOf(peek(0)) >= 0; skipBlanks()) {
      boolean comment = peek(0) == '#';
      while (column < characters.length && (comment || !isBlank(peek(0)))) {
        column++;
      }
    }
    if (style == ScalarStyle.LITERAL || style == ScalarStyle.FOLDED) {
      column = characters.length;
    } else if (style != ScalarStyle.PLAIN) {
      column++;
    }
  }

  private void skipBlanks() {
    while (column < characters.length || line + 1 < lines.length) {
      if (column >= characters.length) {
        startLine(line + 1);
      } else if (isBlank(peek(0)) || isBlankEscape()) {
        column += writtenLength();
      } else {
        return;
      }
    }
  }

  private boolean isEscape() {
    return style == ScalarStyle.DOUBLE_QUOTED && peek(0) == '\\';
  }

  private boolean isBlankEscape() {
    int length = writtenLength();
    if (!isEscape() || length == 2) {
      return isEscape() && BLANK_ESCAPES.indexOf(peek(1)) >= 0;
    }
    return isBlank(Integer.parseInt(new String(characters, column + 2, length - 2), 16));
  }

  /** How many code points the next character of the value is written with. */
  private int writtenLength() {
    if (isEscape()) {
      return switch (peek(1)) {
        case 'x' -> 4;
        case 'u' -> 6;
        case 'U' -> 10;
        default -> 2;
      };
    }
    return style == ScalarStyle.SINGLE_QUOTED && peek(0) == '\'' ? 2 : 1;
  }

  /** A space past the end of the line. */
  private int peek(int ahead) {
    return column + ahead < characters.length ? characters[column + ahead] : ' ';
  }

  /** Includes what {@link YamlReader} turns into spaces. */
  private static boolean isBlank(int character) {
    return (character >= '\t' && character <= '\r')
        || " \u0085\u00a0\u2028\u2029".indexOf(character) >= 0;
  }
}
