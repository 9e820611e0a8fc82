package cellophone.formats.score;

import static java.util.stream.Collectors.joining;

import cellophone.api.Limits;
import cellophone.api.Names;
import cellophone.formats.score.CsvCells.Kind;
import cellophone.formats.score.CsvRows.Row;
import java.io.IOException;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** The rows above a table's data: which they are, and the names that they give the columns. */
final class CsvHeader {
  /** What pandas calls a first column that has no name. */
  static final String UNNAMED = "Unnamed: 0";

  private static final int MAX_ROWS_KEPT = 100;
  private static final Pattern POSITIONS =
      Pattern.compile("(\\d{1,9})(?:\\s*\\.\\.\\s*(\\d{1,9}))?");

  private final ColumnSurvey survey;
  private final TableOptions options;
  private final TableWarnings warnings;

  /** The latest rows. Any may hold the names, since loggers write units or settings around them. */
  private final Deque<Row> rows = new ArrayDeque<>();

  /** The first row that has a cell above every column of numbers, save perhaps the first. */
  private @Nullable Row names;

  private int lastWidth;

  CsvHeader(ColumnSurvey survey, TableOptions options, TableWarnings warnings) {
    this.survey = survey;
    this.options = options;
    this.warnings = warnings;
  }

  boolean hasNames() {
    return names != null;
  }

  /** The column's name; empty if it has none. */
  String name(int column) {
    return names == null ? "" : names.cell(column);
  }

  /** How many columns the header names, which may be fewer than the table has. */
  int nameCount() {
    return names == null ? lastWidth : names.filled();
  }

  /**
   * Keeps a comment for its names, since NumPy writes its header as one. Loggers call their first
   * column {@code #}.
   */
  void addComment(Row row, boolean splitAtSpaces) {
    if (!splitAtSpaces
        && row.cell(0).equals("#")
        && row.filled() == survey.widthFrom(row.line())
        && row.filled() > 1
        && !row.kinds().contains(Kind.NUMBER)) {
      keep(row);
      names = names == null ? row : names;
      return;
    }
    List<String> cells = new ArrayList<>(row.cells());
    cells.set(row.first(), row.cell(row.first()).substring(1).strip());
    keep(new Row(row.line(), cells.get(0).isEmpty() ? cells.subList(1, cells.size()) : cells));
  }

  private void keep(Row row) {
    rows.addFirst(row);
    if (rows.size() > MAX_ROWS_KEPT) {
      rows.removeLast();
    }
  }

  /**
   * Takes the row if it is a title or a header. The first that it does not take begins the data.
   */
  boolean take(Row row) {
    boolean complete =
        survey
            .numericBelow(row.line())
            .allMatch(i -> !row.cell(i).isEmpty() || (i == 0 && row.filled() > 1));
    boolean numbers = row.kinds().contains(Kind.NUMBER);
    boolean asked = Boolean.TRUE.equals(options.header()) && names == null;
    if (row.kinds().contains(Kind.ERROR)) {
      return false;
    } else if (!numbers) {
      if (isRowWithoutValues(row)) {
        return false;
      } else if (names != null || row.kinds().contains(Kind.TIME)) {
        warnings.count(row.line(), "has no number, and is taken as a header");
      }
    } else if (startsWithStrayWord(row)) {
      if (!(asked && complete)) {
        warnings.count(row.line(), "starts with a word, and is taken as a header");
      }
    } else if (options.header() == null
        && names == null
        && (labelsIndexedColumns(row) || isAskedForByName(row))) {
      warnings.count(row.line(), "is taken as a header of numbers; 'header' settles it");
      complete = true;
    } else if (asked) {
      complete = true;
    } else {
      return false;
    }
    keep(row);
    lastWidth = row.filled();
    // A logger's "Serial,123" or an indented title gives way to a later row of words.
    if (complete
        && (names == null
            || (!numbers
                && (names.kinds().contains(Kind.NUMBER)
                    || (names.first() > 0 && row.first() == 0))))) {
      names = row;
    }
    return true;
  }

  /** Whether the row is one of the header's again, as a logger writes it at each start. */
  boolean isRepeatedBy(Row row) {
    return rows.stream().anyMatch(kept -> kept.cells().equals(row.cells()));
  }

  /** Whether a row with no number is data whose values are all missing. */
  private boolean isRowWithoutValues(Row row) {
    boolean underline = row.cells().stream().allMatch(cell -> cell.matches("-{3,}+|"));
    boolean missing = survey.numericBelow(row.line()).anyMatch(i -> row.kind(i) == Kind.MISSING);
    boolean labelled =
        names != null
            && survey.column(row.first()).isText()
            && (row.kind(row.first()) == Kind.TIME || !survey.column(row.first()).isTimes())
            && row.cells().size() >= names.filled();
    // Below the names, a row of dashes may say that the columns have no units.
    boolean units =
        row.filled() > 1
            && row.cells().stream().allMatch(cell -> cell.matches("-?"))
            && !survey.hasMissingFrom(row.line() + 1);
    return !underline
        && !units
        && row.cells().size() >= survey.numericBelow(row.line()).max().orElse(0) + 1
        && !survey.hasHeaderBelow(row.line())
        && (missing || labelled)
        && survey
            .numericBelow(row.line())
            .noneMatch(i -> row.kind(i) == Kind.TEXT || row.kind(i) == Kind.TIME);
  }

  /** Whether the row starts with a text, and has a word where the data has none or is too short. */
  private boolean startsWithStrayWord(Row row) {
    Kind first = row.kind(row.first());
    if (first != Kind.TEXT && !CsvCells.isWord(row.cell(row.first()))) {
      return false;
    }
    return survey
            .numericBelow(row.line())
            .anyMatch(i -> i >= row.cells().size() && CsvCells.isWord(row.cell(row.first())))
        || IntStream.range(0, row.filled())
            .filter(i -> row.kind(i) == Kind.TEXT && CsvCells.isWord(row.cell(i)))
            .anyMatch(i -> !survey.column(i).isText() || survey.column(i).isTimes());
  }

  /** Whether the row is like pandas's {@code ,0,1}: an empty corner above labels or row numbers. */
  private boolean labelsIndexedColumns(Row row) {
    int width = survey.widthFrom(row.line());
    ColumnSurvey.Column index = survey.column(0);
    if (row.first() != 1 || IntStream.range(1, width).anyMatch(i -> row.cell(i).isEmpty())) {
      return false;
    }
    boolean counts =
        IntStream.range(1, width).allMatch(i -> row.cell(i).equals(String.valueOf(i - 1)));
    return index.isText()
        || (index.isAllWhole()
            && (counts
                || (index.isRising() && index.numbers() > 1 && index.first() <= 1 && width > 2)));
  }

  /** Whether {@code columns} has an item such as 2019, which is in this row and is no position. */
  private boolean isAskedForByName(Row row) {
    return options.columns().stream()
        .anyMatch(
            item ->
                positions(item, survey.widthFrom(row.line())).length == 0
                    && row.cells().contains(item));
  }

  /** Whether the first column holds row numbers, as pandas and R write them under no name. */
  boolean hasIndex() {
    return names != null
        && name(0).matches("|" + UNNAMED)
        && nameCount() > 1
        && nameCount() == survey.widthFrom(names.line() + 1)
        && survey.column(0).isAllWhole();
  }

  /**
   * The indices that {@code columns} picks. Its numbers are positions, unless every item is a name.
   */
  int[] pick(int width) throws IOException {
    Map<String, Integer> byName = new HashMap<>();
    for (Row row : rows) {
      for (int i = 0; i < width; i++) {
        if (row.kind(i) != Kind.NUMBER || row.equals(names)) {
          byName.putIfAbsent(Names.canonical(row.cell(i)), i);
        }
      }
    }
    byName.remove("");
    boolean allNames =
        options.columns().stream().map(Names::canonical).allMatch(byName::containsKey);
    IntStream.Builder picked = IntStream.builder();
    int count = 0;
    for (String item : options.columns()) {
      int[] positions = positions(item, width);
      Integer named = byName.get(Names.canonical(item));
      if (named != null && (allNames || positions.length == 0)) {
        if (positions.length == 1 && positions[0] != named) {
          warnings.once(
              "name",
              "'%s' is taken as the name of column %d; write %s..%1$s for the position"
                  .formatted(item, named + 1, item));
        }
        positions = new int[] {named};
      } else if (positions.length == 0) {
        throw new IOException(
            "it has no column %s; it has %s".formatted(CsvCells.quoted(item), listing(width)));
      }
      count += positions.length;
      if (count > Limits.PARTIALS) {
        throw new IOException("'columns' picks more than the limit of " + Limits.PARTIALS);
      }
      IntStream.of(positions).forEach(picked);
    }
    return picked.build().toArray();
  }

  /** The indices of a position or a range; none if the item is neither, or is beyond the table. */
  private static int[] positions(String item, int width) {
    Matcher range = POSITIONS.matcher(item);
    if (!range.matches()) {
      return new int[0];
    }
    int first = Integer.parseInt(range.group(1));
    int last = range.group(2) == null ? first : Integer.parseInt(range.group(2));
    return Math.min(first, last) < 1 || Math.max(first, last) > width
        ? new int[0]
        : IntStream.rangeClosed(0, Math.abs(last - first))
            .map(i -> first - 1 + (last < first ? -i : i))
            .toArray();
  }

  private String listing(int width) {
    return names == null
        ? "columns 1.." + width + ", and no header"
        : IntStream.range(0, Math.min(width, 12))
            .mapToObj(this::describe)
            .collect(joining(", ", "", width > 12 ? " and more" : ""));
  }

  /** The column's position, with its name if it has one. */
  String describe(int column) {
    return (column + 1)
        + (name(column).isEmpty() ? "" : " (" + CsvCells.quoted(name(column)) + ")");
  }
}
