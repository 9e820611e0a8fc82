package cellophone.formats.score;

import static java.util.stream.Collectors.joining;

import cellophone.formats.ReadBudget;
import cellophone.formats.score.CsvCells.Kind;
import cellophone.formats.score.CsvRows.Row;
import cellophone.formats.score.TableOptions.Decimal;
import cellophone.formats.score.TableOptions.Empty;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.regex.Pattern;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;

/**
 * Reads a table of numbers as spreadsheets, loggers and pandas save it. A first pass finds what
 * each column holds, and a second reads the frames. Every guess that could be wrong becomes a
 * warning, which names the setting that settles it.
 */
public final class CsvTableReader {
  private static final Pattern TIME_NAME =
      Pattern.compile(
          "(?i).*(time|date|epoch|zeit|datum).*|(t|ts|year|month|day|hour|sec(onds)?|ms|millis|index|id|row|record|frame)\\b.*|#");

  private final TableOptions options;
  private final TableWarnings warnings = new TableWarnings();
  private final CsvRows rows;
  private final ColumnSurvey survey;
  private final CsvHeader header;

  /** Until the end these have every column of the file, and NaN where there is no value. */
  private final List<double[]> frames = new ArrayList<>();

  /** Whether an empty row is a frame. pandas writes a lone missing value as "". */
  private final boolean keepsEmptyRows;

  // Settled at the first row of data.
  private long firstLine;
  private int[] played = {};
  private boolean[] isPlayed = {};
  private int cellsNeeded;
  private boolean hasLabels;
  private boolean emptyHolds;

  // The empty rows since the last one with anything in it.
  private long firstEmptyLine;
  private int emptyRows;

  private CsvTableReader(String text, TableOptions options) throws IOException {
    this.options = options;
    rows = new CsvRows(text, options.decimal(), warnings);
    survey = new ColumnSurvey(rows);
    header = new CsvHeader(survey, options, warnings);
    keepsEmptyRows =
        options.empty() != null || (survey.widthFrom(0) == 1 && text.contains("\n\"\"\n"));
  }

  /** Parses the text. A failure's message names the line. */
  public static Score.Table read(String text, TableOptions options) throws IOException {
    CsvTableReader table = new CsvTableReader(text, options);
    table.rows.forEach(table::addRow);
    return table.build();
  }

  private void addRow(Row row) throws IOException {
    if (row.filled() == 0) {
      // Among several columns, a blank line is no row.
      if ((header.hasNames() || !frames.isEmpty())
          && (row.cells().size() > 1 || survey.widthFrom(0) == 1)) {
        firstEmptyLine = emptyRows++ == 0 ? row.line() : firstEmptyLine;
      }
    } else if (row.isComment()) {
      if (row.kinds().contains(Kind.NUMBER) && !row.cell(row.first()).matches("#+(\\s.*)?")) {
        warnings.count(row.line(), "starts with #, and is left out as a comment");
      }
      if (frames.isEmpty()) {
        header.addComment(row, rows.isSplitAt(' '));
      }
    } else if (frames.isEmpty() && header.take(row)) {
      emptyRows = 0;
    } else if (!frames.isEmpty() && row.cell(0).startsWith("```")) {
      // The fence that opened it has been taken for a header.
      throw new IOException("line " + row.line() + " is a Markdown fence");
    } else if (!frames.isEmpty() && isCutOff(row)) {
      warnings.count(row.line(), "is the last and is too short, so it is left out");
    } else if (!frames.isEmpty() && isRemark(row)) {
      warnings.count(row.line(), "has no number, and is left out");
    } else {
      if (frames.isEmpty()) {
        chooseColumns(row);
      }
      addEmptyRows();
      frames.add(values(row));
    }
  }

  /** A logger that loses its power stops within a row. */
  private boolean isCutOff(Row row) {
    return (hasLabels || header.hasNames())
        && survey.isLastLine(row.line())
        && row.cells().size() < cellsNeeded;
  }

  /** Whether a row among the data is a header again, a footer, or what a logger says between. */
  private boolean isRemark(Row row) {
    if (row.kinds().contains(Kind.NUMBER) || row.kinds().contains(Kind.ERROR)) {
      return false;
    }
    return header.isRepeatedBy(row)
        || row.cell(row.first()).chars().allMatch(c -> c == 0)
        || (row.cells().size() < cellsNeeded && row.kinds().contains(Kind.TEXT));
  }

  private void chooseColumns(Row first) throws IOException {
    firstLine = first.line();
    int width = survey.widthFrom(firstLine);
    isPlayed = new boolean[width];
    int[] labels = IntStream.range(0, width).filter(this::isLabel).toArray();
    hasLabels = labels.length > 0;
    played =
        options.columns().isEmpty()
            ? IntStream.range(0, width).filter(i -> !isLabel(i)).toArray()
            : header.pick(width);
    if (played.length == 0) {
      throw new IOException("it has no column of numbers");
    }
    IntStream.of(played).forEach(column -> isPlayed[column] = true);
    cellsNeeded = IntStream.of(played).max().orElseThrow() + 1;
    emptyHolds =
        options.empty() == null
            ? hasLabels || keepsEmptyRows || survey.hasMissingFrom(firstLine)
            : options.empty() == Empty.HOLD;
    if (options.columns().isEmpty()) {
      noteColumns(labels, first);
    }
  }

  private boolean isLabel(int column) {
    return survey.column(column).isText() || (column == 0 && header.hasIndex());
  }

  private void noteColumns(int[] labels, Row first) {
    if (labels.length > 0) {
      warnings.once(
          "labels",
          "%s left out, as times or labels such as %s; 'columns' picks what to play"
              .formatted(
                  IntStream.of(labels)
                      .limit(8)
                      .mapToObj(header::describe)
                      .collect(
                          joining(
                              ", ",
                              labels.length > 1 ? "columns " : "column ",
                              labels.length > 8
                                  ? " and more are"
                                  : labels.length > 1 ? " are" : " is")),
                  CsvCells.quoted(first.cell(labels[0]))));
    }
    for (int index : played) {
      ColumnSurvey.Column column = survey.column(index);
      boolean unixTime = column.isAllWhole() && column.first() >= 1e9;
      if (played.length > 1
          && column.numbers() > 1
          && column.isRising()
          && (unixTime || TIME_NAME.matcher(header.name(index)).matches())) {
        warnings.once(
            "times",
            "column %s seems to count time or rows, and is played as values; 'columns' picks what to play"
                .formatted(header.describe(index)));
      }
    }
    if (rows.isSplitAt(',') && header.nameCount() > 1 && header.nameCount() < isPlayed.length) {
      warnings.once(
          "width",
          "the header has %d names for %d columns, so a comma within a number may have split it; quote such numbers, or pick 'columns'"
              .formatted(header.nameCount(), isPlayed.length));
    }
  }

  private void addEmptyRows() throws IOException {
    if (keepsEmptyRows) {
      ReadBudget.require(ReadBudget.tableBytes(emptyRows, isPlayed.length));
    }
    for (int i = 0; i < emptyRows; i++) {
      if (keepsEmptyRows) {
        frames.add(values(new Row(firstEmptyLine + i, List.of())));
      } else {
        warnings.count(firstEmptyLine + i, "is empty, and is left out; with 'empty' it is a frame");
      }
    }
    emptyRows = 0;
  }

  private double[] values(Row row) throws IOException {
    double[] values = new double[isPlayed.length];
    for (int i = 0; i < values.length; i++) {
      Kind kind = row.kind(i);
      values[i] =
          switch (kind) {
            case NUMBER -> number(row, i);
            case EMPTY -> emptyHolds ? Double.NaN : 0;
            default -> CsvCells.truth(row.cell(i));
          };
      if (!isPlayed[i] || Double.isFinite(values[i])) {
        continue;
      }
      if (kind == Kind.MISSING) {
        warnings.count(
            row.line(), "has a missing value; the last one holds, or 0 before the first");
      } else if (kind != Kind.EMPTY) {
        throw new IOException(
            "line %d, column %d: %s is not a number%s"
                .formatted(row.line(), i + 1, CsvCells.quoted(row.cell(i)), advice(row, i)));
      }
    }
    if (options.empty() == null && row.filled() > 0 && row.cells().size() < cellsNeeded) {
      throw new IOException(
          "line %d has %d values, but others have %d; with 'empty' the rest count as empty cells"
              .formatted(row.line(), row.cells().size(), isPlayed.length));
    }
    if (options.empty() == null
        && (row.filled() == 0 || row.kinds().contains(Kind.EMPTY))
        && IntStream.of(played).anyMatch(i -> row.kind(i) == Kind.EMPTY)) {
      warnings.count(
          row.line(),
          emptyHolds
              ? "has an empty cell, which holds the last value; 'empty' settles it"
              : "has an empty cell, which is 0; 'empty' settles it");
    }
    return values;
  }

  private String advice(Row row, int column) {
    if (row.kind(column) == Kind.NUMBER) {
      return options.decimal() == null ? "" : " with the 'decimal' mark that is set";
    } else if (row.line() == firstLine && !header.hasNames()) {
      return "; if the line is a header, set 'header: on'";
    }
    return played.length > 1 ? "; 'columns' can leave the column out" : "";
  }

  /** NaN if the number does not fit the decimal mark that is set. */
  private double number(Row row, int column) {
    String cell = row.cell(column);
    Decimal mark = options.decimal();
    if (CsvCells.isDigits(cell)) {
      return Double.parseDouble(cell);
    } else if (mark != null) {
      return CsvCells.fits(cell, mark) ? CsvCells.parse(cell, mark) : Double.NaN;
    } else if (CsvCells.isAmbiguous(cell)) {
      return CsvCells.parse(cell, guessMark(row, column));
    }
    return CsvCells.parse(cell, CsvCells.markOf(cell));
  }

  /** The decimal mark for a number such as 1,234 or 1.234. */
  private Decimal guessMark(Row row, int index) {
    String cell = row.cell(index);
    ColumnSurvey.Column column = survey.column(index);
    Decimal own = cell.contains(",") ? Decimal.COMMA : Decimal.POINT;
    Optional<Decimal> shown = survey.decimalMark(index);
    boolean amongCounts = column.hasHundreds() || (rows.isSplitAt(',') && column.hasWholeNumbers());
    Decimal mark = shown.orElse(own == Decimal.COMMA && amongCounts ? Decimal.POINT : own);
    boolean plausibleOther =
        own == Decimal.COMMA
            || rows.isSplitAt(';')
            || (column.hasHundreds() && !rows.isSplitAt(','));
    if ((mark != own || (shown.isEmpty() && plausibleOther))
        && isPlayed[index]
        && !warnings.has("decimal")) {
      warnings.once(
          "decimal",
          "line %d, column %d: %s is read as %s, not as %s; 'decimal' settles it"
              .formatted(
                  row.line(),
                  index + 1,
                  CsvCells.quoted(cell),
                  withPoint(cell, mark == own),
                  withPoint(cell, mark != own)));
    }
    return mark;
  }

  private static String withPoint(String cell, boolean fraction) {
    return cell.replaceAll("[.,]", fraction ? "." : "");
  }

  private Score.Table build() throws IOException {
    if (frames.isEmpty()
        || IntStream.range(0, isPlayed.length).allMatch(i -> survey.column(i).numbers() == 0)) {
      throw new IOException("it has no row of numbers");
    }
    if (options.header() == null && frames.size() > 1) {
      checkForHeaderOfNumbers();
    }
    double[] last = new double[played.length];
    for (int row = 0; row < frames.size(); row++) {
      double[] frame = new double[played.length];
      for (int i = 0; i < played.length; i++) {
        double value = frames.get(row)[played[i]];
        frame[i] = Double.isNaN(value) ? last[i] : value;
      }
      frames.set(row, frame);
      last = frame;
    }
    return new Score.Table(frames, warnings.all());
  }

  /**
   * Drops a first row that numbers the bins of a histogram, or that has years or the like beside a
   * column of labels. Any other that rises and is unlike the rest is played, with a warning.
   */
  private void checkForHeaderOfNumbers() {
    int[] columns = IntStream.range(0, isPlayed.length).filter(i -> !isLabel(i)).toArray();
    double[] first = IntStream.of(columns).mapToDouble(i -> frames.get(0)[i]).toArray();
    if (first.length == 0
        || !IntStream.range(0, first.length)
            .allMatch(i -> first[i] % 1 == 0 && (i == 0 || first[i] > first[i - 1]))) {
      return;
    }
    boolean counts = first[first.length - 1] - first[0] == first.length - 1;
    boolean fromStart = counts && (first[0] == 0 || (first[0] == 1 && first.length > 2));
    boolean years = first.length > 1 && first[0] >= 1800 && first[first.length - 1] <= 2100;
    double highest = below(columns).max().orElse(0);
    boolean histogram = fromStart && first.length > 2 && highest <= 1;
    if (histogram
        || (hasLabels
            && years
            && !header.hasNames()
            && below(columns).anyMatch(value -> value < 1800 || value > 2100))) {
      warnings.count(
          firstLine, "only numbers the columns, and is taken as a header; 'header' settles it");
      frames.remove(0);
    } else if (!header.hasNames()
        && (first.length == 1
            ? fromStart && below(columns).allMatch(value -> value % 1 != 0)
            : fromStart
                || years
                || first[0] > highest
                || below(columns).anyMatch(value -> value % 1 != 0))) {
      warnings.count(firstLine, "may be a header of numbers, and is played; 'header' settles it");
    }
  }

  /** The values of those columns below the first frame. */
  private DoubleStream below(int[] columns) {
    return frames.stream()
        .skip(1)
        .flatMapToDouble(frame -> Arrays.stream(columns).mapToDouble(i -> frame[i]))
        .filter(Double::isFinite);
  }
}
