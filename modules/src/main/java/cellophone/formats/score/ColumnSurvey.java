package cellophone.formats.score;

import cellophone.api.Limits;
import cellophone.formats.score.CsvCells.Kind;
import cellophone.formats.score.CsvRows.Row;
import cellophone.formats.score.TableOptions.Decimal;
import java.io.IOException;
import java.util.ArrayList;
import java.util.EnumSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.IntStream;

/** What each column of a CSV file holds, from a first pass over its rows. */
final class ColumnSurvey {
  /**
   * If more rows than this begin with a text, those texts are labels, even if a later row has none.
   */
  private static final int MAX_WORD_HEADERS = 20;

  /** Counts only rows that have a number, so that titles and headers are mostly left out. */
  static final class Column {
    private final Set<Decimal> marks = EnumSet.noneOf(Decimal.class);
    private int numbers;
    private int texts;
    private int times;

    private long lastLine;
    private int wholeNumbers;
    private boolean hundreds;
    private boolean rising = true;
    private double first;
    private double last;

    private void addNumber(String cell) {
      boolean whole = CsvCells.isDigits(cell);
      wholeNumbers += whole ? 1 : 0;
      hundreds |= whole && cell.length() == 3;
      boolean point = whole || CsvCells.fits(cell, Decimal.POINT);
      if (!whole && point != CsvCells.fits(cell, Decimal.COMMA)) {
        marks.add(point ? Decimal.POINT : Decimal.COMMA);
      }
      if (rising) {
        double value = CsvCells.parse(cell, point ? Decimal.POINT : Decimal.COMMA);
        rising = numbers == 0 || value > last;
        first = numbers == 0 ? value : first;
        last = value;
      }
      numbers++;
    }

    private void forgetTexts() {
      texts = 0;
      times = 0;
    }

    /** Whether it holds times or labels. */
    boolean isText() {
      return texts > numbers;
    }

    boolean isTimes() {
      return isText() && 2 * times > texts;
    }

    boolean hasNumbersBelow(long line) {
      return numbers > 0 && !isText() && lastLine > line;
    }

    int numbers() {
      return numbers;
    }

    /** Its first number. */
    double first() {
      return first;
    }

    boolean isRising() {
      return rising;
    }

    boolean isAllWhole() {
      return numbers > 0 && wholeNumbers == numbers;
    }

    boolean hasWholeNumbers() {
      return wholeNumbers > 0;
    }

    /** Whether it has a whole number of three digits, beside which 1,234 is likely a thousand. */
    boolean hasHundreds() {
      return hundreds;
    }
  }

  private final List<Column> columns = new ArrayList<>();
  private final Set<Decimal> marks = EnumSet.noneOf(Decimal.class);
  private long lastMissingLine;
  private long lastLine;
  private long lastHeaderLine;
  private boolean numbersBegun;
  private boolean bodyBegun;
  private int wordRows;

  ColumnSurvey(CsvRows rows) throws IOException {
    rows.forEach(this::add);
    columns.forEach(column -> marks.addAll(column.marks));
  }

  private void add(Row row) throws IOException {
    if (row.isComment()) {
      return;
    }
    int filled = row.filled();
    if (filled > Limits.PARTIALS) {
      throw new IOException("a row has more than the limit of " + Limits.PARTIALS + " values");
    }
    while (columns.size() < filled) {
      columns.add(new Column());
    }
    boolean counted = row.kinds().contains(Kind.NUMBER);
    lastLine = filled > 0 ? row.line() : lastLine;
    numbersBegun |= counted;
    if (!numbersBegun
        && !counted
        && row.kinds().stream().allMatch(kind -> kind != Kind.MISSING)
        && filled > 0
        && filled == row.cells().size()) {
      lastHeaderLine = row.line();
    }
    if (counted
        && !bodyBegun
        && row.kind(row.first()) != Kind.TEXT
        && row.kind(row.first()) != Kind.MISSING
        && wordRows <= MAX_WORD_HEADERS) {
      // The rows so far began with a text where this one has none, so they were headers.
      bodyBegun = true;
      columns.forEach(Column::forgetTexts);
    }
    wordRows += counted && !bodyBegun ? 1 : 0;
    for (int i = 0; i < filled; i++) {
      Column column = columns.get(i);
      Kind kind = row.kind(i);
      column.lastLine = kind == Kind.EMPTY ? column.lastLine : row.line();
      if (kind == Kind.NUMBER) {
        column.addNumber(row.cell(i));
      } else if (kind == Kind.MISSING) {
        lastMissingLine = row.line();
      } else if (counted && (kind == Kind.TEXT || kind == Kind.TIME)) {
        column.texts++;
        column.times += kind == Kind.TIME ? 1 : 0;
      }
    }
  }

  Column column(int index) {
    return columns.get(index);
  }

  /** The number of columns, up to the last that has anything in or below that line. */
  int widthFrom(long line) {
    int width = columns.size();
    while (width > 0 && columns.get(width - 1).lastLine < line) {
      width--;
    }
    return width;
  }

  /** The columns of numbers that go on below that line. */
  IntStream numericBelow(long line) {
    return IntStream.range(0, columns.size()).filter(i -> columns.get(i).hasNumbersBelow(line));
  }

  boolean isLastLine(long line) {
    return line == lastLine;
  }

  /** Whether a row of texts alone comes below that line, and before any number. */
  boolean hasHeaderBelow(long line) {
    return lastHeaderLine > line;
  }

  boolean hasMissingFrom(long line) {
    return lastMissingLine >= line;
  }

  /** The decimal mark that the clear numbers of the column agree on, or else those of the table. */
  Optional<Decimal> decimalMark(int index) {
    Set<Decimal> seen = column(index).marks.isEmpty() ? marks : column(index).marks;
    return seen.size() == 1 ? seen.stream().findFirst() : Optional.empty();
  }
}
