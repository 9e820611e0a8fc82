package cellophone.formats.score;

import cellophone.api.Limits;
import cellophone.api.Literal;
import cellophone.api.Place;
import cellophone.formats.ReadBudget;
import de.siegmar.fastcsv.reader.CsvParseException;
import de.siegmar.fastcsv.reader.CsvReader;
import de.siegmar.fastcsv.reader.CsvRecord;
import de.siegmar.fastcsv.reader.CsvRecordHandler;
import de.siegmar.fastcsv.reader.FieldMismatchStrategy;
import java.io.IOException;
import java.io.StringReader;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Optional;
import java.util.TreeMap;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;

/**
 * Reads a table of numbers as spreadsheets save it: with commas, semicolons or tabs, decimal points
 * or commas, quotes, a title or header, and empty rows. An empty cell is 0. FastCSV splits the
 * rows; this class chooses the delimiter and decides which rows are data.
 */
public final class CsvTableReader {
  private static final Pattern NUMBER =
      Pattern.compile("[-+]?+(\\d++[.,]?+\\d*+|[.,]\\d++)([eE][-+]?+\\d++)?+");
  private static final Pattern QUOTED = Pattern.compile("\"[^\"]*+\"");

  /** Leaves room for the empty cells that may follow a row's values. */
  private static final int MAX_CELLS = 16 * Limits.PARTIALS;

  private final List<double[]> frames = new ArrayList<>();
  private final List<String> warnings = new ArrayList<>();

  /** The first line with each number of cells, for naming a row that is too short. */
  private final NavigableMap<Integer, Long> firstLineByCellCount = new TreeMap<>();

  private CsvTableReader() {}

  /** Parses the text. A failure's message names the line. */
  public static Score.Table read(String text) throws IOException {
    CsvTableReader table = new CsvTableReader();
    char delimiter = delimiter(text);
    ReadBudget.requireTable(text, delimiter);
    try (CsvReader<CsvRecord> rows = split(text, delimiter)) {
      for (CsvRecord row : rows) {
        table.addRow(row.getStartingLineNumber(), cells(row, delimiter));
      }
    } catch (CsvParseException e) {
      if (e.getCause() instanceof OutOfMemoryError wrapped) {
        throw wrapped;
      }
      throw new IOException(
          String.valueOf(e.getMessage())
              .replaceFirst("Unclosed.* line (\\d+)\\)", "line $1: a quote is never closed"),
          e);
    }
    return table.build();
  }

  private static CsvReader<CsvRecord> split(String text, char delimiter) {
    return CsvReader.builder()
        .fieldSeparator(delimiter)
        .extraFieldStrategy(FieldMismatchStrategy.IGNORE)
        .missingFieldStrategy(FieldMismatchStrategy.IGNORE)
        .allowUnclosedQuote(false)
        .build(
            CsvRecordHandler.of(limits -> limits.maxFields(MAX_CELLS)),
            new StringReader(text.contains("\"") ? requote(text, delimiter) : text));
  }

  /**
   * Moves a cell's quotes to its ends. FastCSV refuses text after a closing quote, as in the typed
   * title {@code "Waves" take 2}.
   */
  private static String requote(String text, char delimiter) {
    String ends = "\\n\\x{%x}".formatted((int) delimiter);
    String padding = delimiter == ' ' ? "" : " *+";
    return Pattern.compile(
            "(?<![^" + ends + "])" + padding + "((?:\"[^\"]*+\")++)([^" + ends + "]*+)")
        .matcher(text)
        .replaceAll(
            cell ->
                Matcher.quoteReplacement(
                    '"'
                        + cell.group(1).replace("\"", "")
                        + cell.group(2).replace("\"", "\"\"")
                        + '"'));
  }

  /** The row's cells, trimmed. Where spaces are the delimiter, a run of them counts as one. */
  private static List<String> cells(CsvRecord row, char delimiter) {
    List<String> cells = new ArrayList<>();
    for (int i = 0; i < row.getFieldCount(); i++) {
      String field = row.getField(i);
      if (delimiter != ' ' || !field.replace(" ", "").isEmpty() || i == row.getFieldCount() - 1) {
        cells.add(field.replace('\u00a0', ' ').replace('−', '-').strip());
      }
    }
    return cells;
  }

  /** Looks at the last row with a digit, since a title may hold any punctuation. */
  private static char delimiter(String text) {
    if (text.regionMatches(true, 0, "sep=", 0, 4) && text.length() > 4) {
      return "\"\r\n".indexOf(text.charAt(4)) < 0 ? text.charAt(4) : ';';
    }
    String row =
        text.lines()
            .filter(line -> !line.startsWith("#") && line.chars().anyMatch(Character::isDigit))
            .reduce("", (earlier, later) -> later);
    String unquoted = QUOTED.matcher(row).replaceAll("0").strip();
    for (char candidate : ";\t, ".toCharArray()) {
      if (unquoted.indexOf(candidate) >= 0) {
        return candidate;
      }
    }
    // One column. If it were split at commas, the last row would have one too.
    return row.contains(",") || text.contains(";") || !text.contains(",") ? ';' : ',';
  }

  private void addRow(long line, List<String> cells) throws IOException {
    String first = cells.stream().filter(cell -> !cell.isEmpty()).findFirst().orElse("");
    boolean comment = first.startsWith("#") && !isSpreadsheetError(first);
    if (first.isEmpty() || comment || (frames.isEmpty() && isHeading(line, cells, first))) {
      return;
    }
    frames.add(numbers(line, cells));
    firstLineByCellCount.putIfAbsent(cells.size(), line);
  }

  /**
   * Whether a row before the data is a title or header. A typo in one number does not make it one.
   */
  private boolean isHeading(long line, List<String> cells, String first) {
    if (cells.stream().anyMatch(CsvTableReader::isSpreadsheetError)) {
      return false;
    } else if (cells.stream().noneMatch(NUMBER.asMatchPredicate())) {
      return true;
    }
    boolean heading = first.codePoints().allMatch(c -> Character.isLetter(c) || c == ' ');
    if (heading) {
      warnings.add("line " + line + " starts with a word, and is taken as a header");
    }
    return heading;
  }

  private static boolean isSpreadsheetError(String cell) {
    return cell.matches("(?i)#[\\p{L}/0]+[!?]|#N/?[AV]|nan|[-+]?inf(inity)?");
  }

  /** Parses the cells up to the last one that is not empty. */
  private static double[] numbers(long line, List<String> cells) throws IOException {
    int count = cells.size();
    while (cells.get(count - 1).isEmpty()) {
      count--;
    }
    if (count > Limits.PARTIALS) {
      throw new IOException("a row has more than the limit of " + Limits.PARTIALS + " values");
    }
    double[] values = new double[count];
    for (int i = 0; i < count; i++) {
      String cell = cells.get(i);
      if (!cell.isEmpty()) {
        values[i] =
            NUMBER.matcher(cell).matches()
                ? Double.parseDouble(cell.replace(',', '.'))
                : Double.NaN;
      }
      if (!Double.isFinite(values[i])) {
        String found = new Literal.Text(cell, Place.MESSAGE).found();
        throw new IOException(
            "line " + line + ", column " + (i + 1) + ": " + found + " is not a number");
      }
    }
    return values;
  }

  private Score.Table build() throws IOException {
    if (frames.isEmpty()) {
      throw new IOException("it has no row of numbers");
    }
    int width = frames.stream().mapToInt(frame -> frame.length).max().orElseThrow();
    Optional<Map.Entry<Integer, Long>> shortRow =
        firstLineByCellCount.headMap(width).entrySet().stream().min(Map.Entry.comparingByValue());
    if (shortRow.isPresent()) {
      throw new IOException(
          "line %d has %d values, but others have %d"
              .formatted(shortRow.get().getValue(), shortRow.get().getKey(), width));
    }
    frames.replaceAll(frame -> frame.length == width ? frame : Arrays.copyOf(frame, width));
    if (startsWithColumnNumbers()) {
      long line = Collections.min(firstLineByCellCount.values());
      warnings.add("line " + line + " only numbers the columns, and is taken as a header");
      frames.remove(0);
    }
    return new Score.Table(frames, warnings);
  }

  /** Whether the first row counts 0, 1, 2 ... or 1, 2, 3 ... above a histogram. */
  private boolean startsWithColumnNumbers() {
    double[] first = frames.get(0);
    return frames.size() > 1
        && first.length > 2
        && (first[0] == 0 || first[0] == 1)
        && IntStream.range(0, first.length).allMatch(i -> first[i] == first[0] + i)
        && frames.stream().skip(1).flatMapToDouble(Arrays::stream).allMatch(value -> value <= 1);
  }
}
