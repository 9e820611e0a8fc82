package cellophone.formats.pattern;

import cellophone.api.BadValue;
import java.io.IOException;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * Reads the files of Mirek's Cellebration ({@code .mcl}). Each line starts with a keyword, and the
 * {@code #L} lines hold run-length encoded cells.
 */
final class McellReader {
  private static final Pattern BOARD = Pattern.compile("(?i)(\\d{1,9})\\s*x\\s*(\\d{1,9})");

  private final RunLengthPattern.Builder runs = new RunLengthPattern.Builder();

  /** Under a rule of two states, the further ones only show a live cell's age. */
  private final boolean twoStates;

  private long x;
  private long y;
  private final RunCount count = new RunCount();

  /** What a small letter adds to the state of the capital that follows it. */
  private int prefix;

  private McellReader(boolean twoStates) {
    this.twoStates = twoStates;
  }

  static boolean isHeader(String line) {
    return line.regionMatches(true, 0, "#MCell", 0, 6);
  }

  static PatternFile read(List<String> lines) throws IOException {
    String rule = valueOf(lines, "#GOLLY", valueOf(lines, "#RULE", "B3/S23"));
    if (valueOf(lines, "#L", "").isEmpty()) {
      throw new IOException("it has no cells");
    }
    McellReader reader = new McellReader(hasTwoStates(rule));
    for (int i = 0; i < lines.size(); i++) {
      if (hasKeyword(lines.get(i), "#L")) {
        reader.readCells(lines.get(i).substring(2), i + 1);
      }
    }
    RunLengthPattern cells = reader.runs.buildTrimmed();
    String size = valueOf(lines, "#BOARD", "");
    Matcher board = BOARD.matcher(size);
    if (board.matches()) {
      Bounds bounds =
          new Bounds(
              Integer.parseInt(board.group(1)),
              Integer.parseInt(board.group(2)),
              !valueOf(lines, "#WRAP", "0").equals("0"));
      rule += bounds.suffix();
      cells = cells.centredIn(bounds.width(), bounds.height());
    } else if (!size.isEmpty()) {
      throw new IOException("expected a size such as 100x100 after #BOARD");
    }
    return new PatternFile(cells, rule, false, false, List.of());
  }

  /** What follows the keyword on the first line that has it. */
  private static String valueOf(List<String> lines, String keyword, String fallback) {
    return lines.stream()
        .filter(line -> hasKeyword(line, keyword))
        .map(line -> line.substring(keyword.length()).strip())
        .findFirst()
        .orElse(fallback);
  }

  private static boolean hasKeyword(String line, String keyword) {
    return line.length() > keyword.length()
        && line.regionMatches(true, 0, keyword, 0, keyword.length())
        && isSpace(line.charAt(keyword.length()));
  }

  private static boolean isSpace(char symbol) {
    return Character.isWhitespace(symbol) || symbol == '\u00a0';
  }

  private static boolean hasTwoStates(String rule) {
    try {
      return LifeRule.read(rule, LifeRule.IN_2D).states() == 2;
    } catch (BadValue forAnotherAutomaton) {
      return false;
    }
  }

  private void readCells(String line, int lineNumber) throws IOException {
    for (int at = 0; at < line.length(); at++) {
      char symbol = line.charAt(at);
      if (symbol >= 'A' && symbol <= 'X') {
        long length = count.take();
        runs.add(x, y, length, twoStates ? 1 : prefix + symbol - 'A' + 1);
        x += length;
        prefix = 0;
      } else if (prefix > 0) {
        throw PatternFile.notACell(lineNumber, symbol);
      } else if (symbol >= 'a' && symbol <= 'j') {
        prefix = 24 * (symbol - 'a' + 1);
      } else if (symbol >= '0' && symbol <= '9') {
        count.addDigit(symbol);
      } else if (symbol == '.') {
        x += count.take();
      } else if (symbol == '$') {
        y += count.take();
        x = 0;
      } else if (!isSpace(symbol)) {
        throw PatternFile.notACell(lineNumber, symbol);
      }
    }
  }
}
