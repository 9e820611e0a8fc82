package cellophone.formats.pattern;

import java.io.IOException;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * Reads run-length encoded (RLE) patterns, as Golly writes them and as older collections have them.
 */
final class RleReader {
  private static final Pattern HEADER =
      Pattern.compile(
          "(?i)x\\s*=\\s*(\\d{1,18})\\s*,?\\s*y\\s*=\\s*(\\d{1,18})\\s*,?\\s*(?:rule\\s*=\\s*(.*))?");
  private static final Pattern POSITION =
      Pattern.compile("#CXRLE.*Pos=(-?\\d{1,18}),(-?\\d{1,18}).*");

  /** In the History and Super rules, a cell that is never born and kills its neighbours. */
  private static final int BOUNDARY = 6;

  private final RunLengthPattern.Builder runs = new RunLengthPattern.Builder();
  private String rule = "";
  private boolean odd;

  /** Whether odd states are live cells and even ones dead, as in LifeHistory. */
  private boolean annotated;

  private boolean hasBoundary;
  private long declaredRows;

  // The pattern's top left cell, relative to the centre of a bounded grid.
  private boolean hasPosition;
  private long left;
  private long top;

  private long x;
  private long y;
  private final RunCount count = new RunCount();
  private boolean ended;

  private RleReader() {}

  static boolean isHeader(String line) {
    return line.matches("(?i)x\\s*=.*");
  }

  static PatternFile read(List<String> lines) throws IOException {
    RleReader reader = new RleReader();
    for (int i = 0; i < lines.size() && !reader.ended; i++) {
      String line = lines.get(i);
      if (line.startsWith("#")) {
        reader.readComment(line);
      } else if (isHeader(line)) {
        reader.readHeader(line, i + 1);
      } else {
        reader.readCells(line, i + 1);
      }
    }
    return reader.pattern();
  }

  private void setRule(@Nullable String written) {
    if (written != null) {
      rule = written;
      annotated = RuleText.isAnnotated(written);
    }
  }

  private void readComment(String line) {
    setRule(PatternFile.ruleIn(line));
    odd |= line.matches("#CXRLE.*Gen=\\d*[13579](\\s.*)?");
    Matcher position = POSITION.matcher(line);
    if (position.matches()) {
      hasPosition = true;
      left = Long.parseLong(position.group(1));
      top = Long.parseLong(position.group(2));
    }
  }

  private void readHeader(String line, int lineNumber) throws IOException {
    Matcher header = HEADER.matcher(line);
    if (!header.matches()) {
      throw new IOException(
          "line " + lineNumber + ": expected a header such as x = 3, y = 3, rule = B3/S23");
    }
    declaredRows = Long.parseLong(header.group(2));
    setRule(header.group(3));
    if (!hasPosition) {
      left = -(Long.parseLong(header.group(1)) / 2);
      top = -(declaredRows / 2);
    }
  }

  private void readCells(String line, int lineNumber) throws IOException {
    for (int at = 0; at < line.length() && !ended; at++) {
      char symbol = line.charAt(at);
      char next = at + 1 < line.length() ? line.charAt(at + 1) : ' ';
      if (symbol >= '0' && symbol <= '9') {
        count.addDigit(symbol);
      } else if (symbol == '$') {
        y += count.take();
        x = 0;
      } else if (symbol == '!') {
        ended = true;
      } else if (symbol == 'b' || symbol == '.') {
        addRun(0);
      } else if (symbol >= 'p' && symbol <= 'y' && next >= 'A' && next <= 'X') {
        addRun(24 * (symbol - 'o') + next - 'A' + 1);
        at++;
      } else if (symbol >= 'A' && symbol <= 'X') {
        addRun(symbol - 'A' + 1);
      } else if (symbol >= 'o' && symbol <= 'z') {
        // Old collections mark some live cells with other letters.
        addRun(1);
      } else if (!Character.isWhitespace(symbol) && symbol != '\u00a0') {
        throw PatternFile.notACell(lineNumber, symbol);
      }
    }
  }

  private void addRun(int state) {
    long length = count.take();
    hasBoundary |= annotated && state == BOUNDARY;
    runs.add(x, y, length, annotated ? state % 2 : state);
    x += length;
  }

  private PatternFile pattern() throws IOException {
    if (!ended && y + 1 < declaredRows) {
      throw new IOException("it is cut off after %d of its %d rows".formatted(y + 1, declaredRows));
    }
    Bounds bounds = Bounds.ofRule(rule).orElse(Bounds.ANY);
    long cornerX = -(bounds.width() / 2) - left;
    long cornerY = -(bounds.height() / 2) - top;
    boolean keepsPosition =
        bounds.width() > 0
            && bounds.height() > 0
            && runs.liesWithin(cornerX, cornerY, bounds.width(), bounds.height());

    return new PatternFile(
        keepsPosition
            ? runs.build(cornerX, cornerY, bounds.width(), bounds.height(), 1)
            : runs.buildTrimmed(),
        rule,
        odd,
        false,
        hasBoundary
            ? List.of("the boundary cells (state 6) are read as dead cells, so they stop nothing")
            : List.of());
  }
}
