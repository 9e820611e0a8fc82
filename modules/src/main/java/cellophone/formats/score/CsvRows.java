package cellophone.formats.score;

import static java.util.stream.Collectors.counting;
import static java.util.stream.Collectors.groupingBy;

import cellophone.api.Limits;
import cellophone.formats.ReadBudget;
import cellophone.formats.score.CsvCells.Kind;
import cellophone.formats.score.TableOptions.Decimal;
import de.siegmar.fastcsv.reader.CsvParseException;
import de.siegmar.fastcsv.reader.CsvReader;
import de.siegmar.fastcsv.reader.CsvRecord;
import de.siegmar.fastcsv.reader.CsvRecordHandler;
import de.siegmar.fastcsv.reader.FieldMismatchStrategy;
import java.io.IOException;
import java.io.StringReader;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** The rows of a CSV text. This class chooses the delimiter, and FastCSV does the splitting. */
final class CsvRows {
  /** Stands for the delimiter of a table with one column. */
  private static final char ONE_COLUMN = ';';

  private static final String DELIMITERS = ";\t|, ";
  private static final char NO_MARK = 0;
  private static final int LINES_SAMPLED = 25;
  private static final Pattern NUMBERS_ONLY = Pattern.compile("[-−+.,;\\deE\"\\h]*+");

  /** R's write.table gives its quoted row numbers no cell in the header. */
  private static final Pattern ROW_NUMBERS = Pattern.compile("\"[^\n]*+\n\"1\"[ \t]");

  private static final Pattern TWO_NAMES = Pattern.compile("[^,]++,[^, ][^,]*+");
  private static final Pattern QUOTED = Pattern.compile("\"[^\"]*+\"");

  /** Leaves room for the empty cells that may follow a row's values. */
  private static final int MAX_CELLS = 16 * Limits.PARTIALS;

  /** The trimmed cells of a row, and their kinds. Cells beyond its end count as empty. */
  record Row(long line, List<String> cells, List<Kind> kinds) {
    Row(long line, List<String> cells) {
      this(line, cells, cells.stream().map(CsvCells::kind).toList());
    }

    String cell(int column) {
      return column < cells.size() ? cells.get(column) : "";
    }

    Kind kind(int column) {
      return column < cells.size() ? kinds.get(column) : Kind.EMPTY;
    }

    /** The number of cells up to the last that is not empty. */
    int filled() {
      int count = cells.size();
      while (count > 0 && cells.get(count - 1).isEmpty()) {
        count--;
      }
      return count;
    }

    /** The first column that is not empty; the size of the row if there is none. */
    int first() {
      int column = 0;
      while (column < cells.size() && cells.get(column).isEmpty()) {
        column++;
      }
      return column;
    }

    boolean isComment() {
      return cell(first()).startsWith("#")
          && kind(first()) != Kind.ERROR
          && kind(first()) != Kind.MISSING;
    }
  }

  @FunctionalInterface
  interface Visitor {
    void visit(Row row) throws IOException;
  }

  private final String text;
  private final char delimiter;
  private final boolean hasDelimiter;
  private final TableWarnings warnings;
  private final ColumnUnits units;

  CsvRows(String text, @Nullable Decimal decimal, TableWarnings warnings) throws IOException {
    // Finding the delimiter of millions of rows takes many seconds.
    ReadBudget.requireRows(text);
    this.warnings = warnings;
    List<String> lastLines = lastLines(text);
    char likely = delimiter(text, lastLines);
    boolean inNumbers =
        (likely == ',' || likely == ' ')
            && !namesDelimiter(text)
            && isOneColumn(text, likely, decimal, warnings);
    delimiter = inNumbers ? ONE_COLUMN : likely;
    ReadBudget.requireTable(text, delimiter);
    hasDelimiter = text.indexOf(delimiter) >= 0;
    String named =
        lacksCorner(text, delimiter) ? '"' + CsvHeader.UNNAMED + '"' + delimiter + text : text;
    this.text = text.contains("\"") ? requote(named, delimiter) : named;
    units = new ColumnUnits(lastLines.stream().map(line -> split(line, delimiter)).toList());
  }

  private static boolean lacksCorner(String text, char delimiter) {
    if (!ROW_NUMBERS.matcher(text).lookingAt()) {
      return false;
    }
    List<String> lines = text.lines().limit(2).toList();
    return lines.get(0).endsWith("\"")
        && split(lines.get(0), delimiter).size() + 1 == split(lines.get(1), delimiter).size();
  }

  /** The cells of a line by itself; none if it is only a part of its row. */
  private static List<String> split(String line, char delimiter) {
    try (CsvReader<CsvRecord> records = records(requote(line, delimiter), delimiter)) {
      return records.stream().findFirst().map(record -> cells(record, delimiter)).orElse(List.of());
    } catch (CsvParseException | IOException e) {
      return List.of();
    }
  }

  private static CsvReader<CsvRecord> records(String text, char delimiter) {
    return CsvReader.builder()
        .fieldSeparator(delimiter)
        .skipEmptyLines(false)
        .extraFieldStrategy(FieldMismatchStrategy.IGNORE)
        .missingFieldStrategy(FieldMismatchStrategy.IGNORE)
        .allowUnclosedQuote(false)
        .build(CsvRecordHandler.of(limits -> limits.maxFields(MAX_CELLS)), new StringReader(text));
  }

  /** Whether that character stands between cells. */
  boolean isSplitAt(char candidate) {
    return delimiter == candidate && hasDelimiter;
  }

  void forEach(Visitor visitor) throws IOException {
    try (CsvReader<CsvRecord> records = records(text, delimiter)) {
      for (CsvRecord record : records) {
        if (record.getStartingLineNumber() > 1 || !namesDelimiter(text)) {
          List<String> cells = cells(record, delimiter);
          for (int i = 0; i < cells.size(); i++) {
            cells.set(i, units.strip(i, cells.get(i), warnings));
          }
          visitor.visit(new Row(record.getStartingLineNumber(), cells));
        }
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
  }

  /**
   * Moves a cell's quotes to its ends. FastCSV refuses text after a closing quote, as in the typed
   * title {@code "Waves" take 2}. Quotes round nothing but spaces count as padding.
   */
  private static String requote(String text, char delimiter) {
    String ends = "\\n\\x{%x}".formatted((int) delimiter);
    String padding = delimiter == ' ' ? "" : " *+";
    return Pattern.compile(
            "(?<![^"
                + ends
                + "])"
                + padding
                + "(?=\")(?:\" *+\" *+)*+((?:\"[^\"]*+\")++|(?!\"))([^"
                + ends
                + "]*+)")
        .matcher(text)
        .replaceAll(
            cell ->
                Matcher.quoteReplacement(
                    '"'
                        + cell.group(1).replace("\"", "")
                        + cell.group(2).replace("\"", "\"\"")
                        + '"'));
  }

  /** Where spaces are the delimiter, a run of them counts as one. */
  private static List<String> cells(CsvRecord record, char delimiter) {
    List<String> cells = new ArrayList<>(record.getFieldCount());
    for (int i = 0; i < record.getFieldCount(); i++) {
      String field = record.getField(i);
      if (delimiter != ' '
          || !field.replace(" ", "").isEmpty()
          || i == record.getFieldCount() - 1) {
        cells.add(trimmed(field));
      }
    }
    return cells;
  }

  private static String trimmed(String field) {
    return field.replace('\u00a0', ' ').replace('\u202f', ' ').replace('−', '-').strip();
  }

  private static boolean namesDelimiter(String text) {
    return text.regionMatches(true, 0, "sep=", 0, 4) && text.length() > 4;
  }

  /** The last lines that have a digit, since a title may hold any punctuation. */
  private static List<String> lastLines(String text) {
    Deque<String> lines = new ArrayDeque<>();
    text.lines()
        .filter(line -> !line.startsWith("#") && line.chars().anyMatch(Character::isDigit))
        .forEach(
            line -> {
              lines.addLast(line);
              if (lines.size() > LINES_SAMPLED) {
                lines.removeFirst();
              }
            });
    return List.copyOf(lines);
  }

  /** A last line of numbers decides. Otherwise the lines vote, as it may be a footer or cut off. */
  private static char delimiter(String text, List<String> lastLines) {
    if (namesDelimiter(text)) {
      return "\"\r\n".indexOf(text.charAt(4)) < 0 ? text.charAt(4) : ';';
    }
    String last = lastLines.isEmpty() ? "" : lastLines.get(lastLines.size() - 1);
    char mark = firstMark(last);
    if (!NUMBERS_ONLY.matcher(last).matches()) {
      Map<Character, Long> votes =
          lastLines.stream().collect(groupingBy(CsvRows::firstMark, counting()));
      for (int i = 0; i < DELIMITERS.length(); i++) {
        char candidate = DELIMITERS.charAt(i);
        mark = votes.getOrDefault(candidate, 0L) > votes.getOrDefault(mark, 0L) ? candidate : mark;
      }
    }
    if (mark != NO_MARK) {
      return mark;
    }
    // If the table were split at commas, the last row would have one too.
    return last.contains(",") || text.contains(";") || !text.contains(",") ? ONE_COLUMN : ',';
  }

  /** The first of the possible delimiters that the line has outside quotes. */
  private static char firstMark(String line) {
    String unquoted = QUOTED.matcher(line).replaceAll("0").strip();
    return (char)
        DELIMITERS.chars().filter(mark -> unquoted.indexOf(mark) >= 0).findFirst().orElse(NO_MARK);
  }

  /**
   * Whether the likely delimiter is only a mark within numbers, as in {@code 0,5} or {@code 1 234}.
   * That takes rows that are each one number, and then a header of one name, a row without the
   * mark, or the setting.
   */
  private static boolean isOneColumn(
      String text, char mark, @Nullable Decimal decimal, TableWarnings warnings) {
    String header = "";
    String example = "";
    boolean begun = false;
    boolean someUnmarked = false;
    boolean allFitPoint = true;
    boolean allFitComma = true;
    for (Iterator<String> lines = text.lines().iterator(); lines.hasNext(); ) {
      String line = trimmed(lines.next());
      Kind kind = CsvCells.kind(line);
      if (kind == Kind.NUMBER && (line.startsWith(",") || line.endsWith(","))) {
        return false;
      } else if (kind == Kind.NUMBER) {
        begun = true;
        someUnmarked |= line.indexOf(mark) < 0;
        example = example.isEmpty() && line.indexOf(mark) >= 0 ? line : example;
        allFitPoint &= CsvCells.fits(line, Decimal.POINT);
        allFitComma &= CsvCells.fits(line, Decimal.COMMA);
      } else if (kind == Kind.MISSING) {
        someUnmarked = true;
      } else if (!begun && !line.startsWith("#") && !line.matches("[-+.,\"]*+\\d.*")) {
        header = QUOTED.matcher(line).replaceAll("name");
      } else if (kind != Kind.EMPTY && !line.startsWith("#") && !line.equals("\"\"")) {
        return false;
      }
    }
    if (example.isEmpty()) {
      return false;
    }
    boolean oneName = !header.isEmpty() && header.indexOf(mark) < 0;
    if (decimal != null) {
      return decimal == Decimal.COMMA
          ? allFitComma && (mark == ',' || someUnmarked || oneName)
          : allFitPoint && (someUnmarked || oneName);
    } else if (mark == ',' && TWO_NAMES.matcher(header).matches()) {
      return false;
    } else if (someUnmarked || (oneName && allFitComma && mark == ',')) {
      warnings.once(
          "split",
          "%s is read as one number, not as several columns; 'decimal' settles it"
              .formatted(CsvCells.quoted(example)));
      return true;
    } else if (oneName || (header.isEmpty() && allFitComma && mark == ',')) {
      warnings.once(
          "split",
          "%s is read as several columns, not as one number; 'decimal' settles it"
              .formatted(CsvCells.quoted(example)));
    }
    return false;
  }
}
