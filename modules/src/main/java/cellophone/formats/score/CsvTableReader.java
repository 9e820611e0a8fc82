package cellophone.formats.score;

import cellophone.api.Limits;
import cellophone.api.Literal;
import cellophone.api.Place;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.regex.Pattern;
import java.util.stream.IntStream;

/**
 * Reads a table of numbers as spreadsheets save it: with commas, semicolons or tabs, decimal points
 * or commas, quotes, a title or header, and empty rows. An empty cell is 0.
 */
public final class CsvTableReader {
  private static final Pattern NUMBER =
      Pattern.compile("[-+]?+(\\d++[.,]?+\\d*+|[.,]\\d++)([eE][-+]?+\\d++)?+");
  private static final Pattern QUOTED = Pattern.compile("\"[^\"]*+\"");

  private record Row(int line, List<String> cells) {}

  private final List<String> warnings = new ArrayList<>();

  private CsvTableReader() {}

  /** Throws with a message that names the line. */
  public static Score.Table read(String text) throws IOException {
    return new CsvTableReader().table(text);
  }

  private Score.Table table(String text) throws IOException {
    List<Row> rows = new ArrayList<>();
    for (Row row : split(text, delimiter(text))) {
      Optional<String> first = row.cells().stream().filter(cell -> !cell.isEmpty()).findFirst();
      if (first.isEmpty() || (first.get().startsWith("#") && !isSpreadsheetError(first.get()))) {
        continue;
      }
      if (!rows.isEmpty() || !isHeading(row, first.get())) {
        rows.add(row);
      }
    }
    if (rows.isEmpty()) {
      throw new IOException("it has no row of numbers");
    }
    int width = rows.stream().mapToInt(CsvTableReader::filled).max().orElseThrow();
    if (width > Limits.PARTIALS) {
      throw new IOException("a row has more than the limit of " + Limits.PARTIALS + " values");
    }
    List<double[]> frames = new ArrayList<>();
    for (Row row : rows) {
      frames.add(numbers(row, width));
    }
    if (numbersItsColumns(frames)) {
      warnings.add(
          "line " + rows.get(0).line() + " only numbers the columns, and is taken as a header");
      frames.remove(0);
    }
    return new Score.Table(frames, warnings);
  }

  /** A row of words before the data. A slip in one number of the first row must not pass as one. */
  private boolean isHeading(Row row, String first) {
    long numbers = row.cells().stream().filter(cell -> NUMBER.matcher(cell).matches()).count();
    if (row.cells().stream().anyMatch(CsvTableReader::isSpreadsheetError)) {
      return false;
    } else if (numbers == 0) {
      return true;
    }
    boolean heading = first.codePoints().allMatch(c -> Character.isLetter(c) || c == ' ');
    if (heading) {
      warnings.add("line " + row.line() + " starts with a word, and is taken as a header");
    }
    return heading;
  }

  private static boolean isSpreadsheetError(String cell) {
    return cell.matches("(?i)#[\\p{L}/0]+[!?]|#N/?[AV]|nan|[-+]?inf(inity)?");
  }

  /** Whether the first row counts 0, 1, 2 ... or 1, 2, 3 ... above a histogram. */
  private static boolean numbersItsColumns(List<double[]> frames) {
    double[] first = frames.get(0);
    return frames.size() > 1
        && first.length > 2
        && (first[0] == 0 || first[0] == 1)
        && IntStream.range(0, first.length).allMatch(i -> first[i] == first[0] + i)
        && frames.stream().skip(1).flatMapToDouble(Arrays::stream).allMatch(value -> value <= 1);
  }

  private static int filled(Row row) {
    int count = row.cells().size();
    while (count > 0 && row.cells().get(count - 1).isEmpty()) {
      count--;
    }
    return count;
  }

  private static double[] numbers(Row row, int width) throws IOException {
    double[] values = new double[width];
    for (int i = 0; i < filled(row); i++) {
      String cell = row.cells().get(i);
      if (!cell.isEmpty()) {
        values[i] =
            NUMBER.matcher(cell).matches()
                ? Double.parseDouble(cell.replace(',', '.'))
                : Double.NaN;
      }
      if (!Double.isFinite(values[i])) {
        String found = new Literal.Text(cell, Place.MESSAGE).found();
        throw new IOException(
            "line " + row.line() + ", column " + (i + 1) + ": " + found + " is not a number");
      }
    }
    if (row.cells().size() < width) {
      throw new IOException(
          "line "
              + row.line()
              + " has "
              + row.cells().size()
              + " values, but others have "
              + width);
    }
    return values;
  }

  /** Judged by the last row of numbers, since a title may hold any punctuation. */
  private static char delimiter(String text) {
    if (text.regionMatches(true, 0, "sep=", 0, 4) && text.length() > 4) {
      return text.charAt(4);
    }
    String row =
        text.lines()
            .filter(line -> !line.startsWith("#") && line.chars().anyMatch(Character::isDigit))
            .reduce("", (earlier, later) -> later);
    String bare = QUOTED.matcher(row).replaceAll("0").strip();
    for (char candidate : ";\t, ".toCharArray()) {
      if (bare.indexOf(candidate) >= 0) {
        return candidate;
      }
    }
    // One column. If it were split at commas, the last row would have one too.
    return row.contains(",") || text.contains(";") || !text.contains(",") ? ';' : ',';
  }

  private static List<Row> split(String text, char delimiter) throws IOException {
    List<Row> rows = new ArrayList<>();
    List<String> cells = new ArrayList<>();
    StringBuilder cell = new StringBuilder();
    boolean quoted = false;
    boolean blank = true;
    int line = 1;
    int rowLine = 1;
    for (int at = 0; at <= text.length(); at++) {
      char c = at < text.length() ? text.charAt(at) : '\n';
      if (c == '"' && (quoted || blank || text.charAt(at - 1) == '"')) {
        quoted = !quoted;
      } else if (quoted || (c != delimiter && c != '\n')) {
        cell.append(c == '\u00a0' ? ' ' : c == '−' ? '-' : c);
        blank &= c == ' ';
      } else if (c != ' ' || !blank) {
        cells.add(cell.toString().strip());
        cell.setLength(0);
        blank = true;
      }
      line += c == '\n' ? 1 : 0;
      if (c == '\n' && !quoted) {
        rows.add(new Row(rowLine, cells));
        cells = new ArrayList<>();
        rowLine = line;
      }
    }
    if (quoted) {
      throw new IOException("line " + rowLine + ": a quote is never closed");
    }
    return rows;
  }
}
