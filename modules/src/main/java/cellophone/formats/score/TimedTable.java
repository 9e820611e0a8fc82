package cellophone.formats.score;

import static java.util.stream.Collectors.joining;

import cellophone.api.Names;
import cellophone.formats.score.CsvCells.Kind;
import cellophone.formats.score.TableOptions.Decimal;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.stream.IntStream;

/**
 * A table with a header, whose rows each have a time, which is left as text. It is split as any
 * other table is.
 *
 * @param names the canonical names of the columns that were asked for and found
 * @param rows at least one
 */
public record TimedTable(List<String> names, List<Row> rows, List<String> warnings) {

  /**
   * One line of the table.
   *
   * @param time its cells that look like dates or times, joined by a space; empty if it has none
   * @param values NaN for a cell that is empty
   */
  @SuppressWarnings("ArrayRecordComponent") // a logger's table has very many rows
  public record Row(long line, String time, double[] values) {}

  /**
   * A failure's message names the line.
   *
   * @param wanted the canonical names of the columns to read. The header is the first row with one
   */
  public static TimedTable read(String text, Set<String> wanted) throws IOException {
    Parser parser = new Parser(text, wanted);
    parser.source.forEach(parser::add);
    if (parser.names.isEmpty()) {
      throw new IOException(
          "it has no header that names one of " + wanted.stream().limit(12).collect(joining(", ")));
    } else if (parser.rows.isEmpty()) {
      throw new IOException("it has no row with a time and a value");
    }
    return new TimedTable(parser.names, parser.rows, parser.warnings.all());
  }

  private static final class Parser {
    final TableWarnings warnings = new TableWarnings();
    final List<String> names = new ArrayList<>();
    final List<Row> rows = new ArrayList<>();
    final CsvRows source;

    private final Set<String> wanted;
    private final List<Integer> columns = new ArrayList<>();
    private List<String> header = List.of();

    Parser(String text, Set<String> wanted) throws IOException {
      this.wanted = wanted;
      source = new CsvRows(text, null, warnings);
    }

    void add(CsvRows.Row row) throws IOException {
      if (row.filled() == 0 || row.isComment() || row.cells().equals(header)) {
        return;
      } else if (names.isEmpty()) {
        takeIfHeader(row);
        return;
      }
      // A logger may give the date and the time a column each.
      List<Integer> times =
          IntStream.range(0, row.filled())
              .filter(i -> !columns.contains(i) && row.kind(i) == Kind.TIME)
              .boxed()
              .toList();
      if (times.isEmpty() && columns.stream().noneMatch(i -> row.kind(i) == Kind.NUMBER)) {
        warnings.count(row.line(), "has no time and no value, and is left out");
        return;
      }
      String time = times.stream().map(row::cell).collect(joining(" "));
      double[] values = new double[columns.size()];
      for (int i = 0; i < values.length; i++) {
        values[i] = value(row, columns.get(i));
      }
      if (rows.isEmpty()) {
        warnOfOthers(row);
      }
      rows.add(new Row(row.line(), time, values));
    }

    private void takeIfHeader(CsvRows.Row row) throws IOException {
      for (int i = 0; i < row.filled(); i++) {
        String name = Names.canonical(row.cell(i));
        if (names.contains(name)) {
          throw new IOException(
              "line %d has two columns %s".formatted(row.line(), CsvCells.quoted(row.cell(i))));
        } else if (wanted.contains(name) && row.filled() > 1) {
          names.add(name);
          columns.add(i);
          header = row.cells();
        }
      }
    }

    private void warnOfOthers(CsvRows.Row first) {
      for (int i = 0; i < header.size(); i++) {
        if (!columns.contains(i) && first.kind(i) == Kind.NUMBER && !header.get(i).isEmpty()) {
          warnings.once(
              header.get(i),
              "the column %s is left out%s"
                  .formatted(CsvCells.quoted(header.get(i)), Names.suggest(header.get(i), wanted)));
        }
      }
    }

    private double value(CsvRows.Row row, int column) throws IOException {
      String cell = row.cell(column);
      Kind kind = row.kind(column);
      if (kind == Kind.EMPTY || kind == Kind.MISSING) {
        return Double.NaN;
      } else if (kind == Kind.NUMBER
          && CsvCells.isAmbiguous(cell)
          && (cell.contains(",") || source.isSplitAt(';'))) {
        warnings.once(
            "decimal",
            "line %d: %s and its like are read as fractions; write thousands without a mark"
                .formatted(row.line(), CsvCells.quoted(cell)));
        return CsvCells.parse(cell, cell.contains(",") ? Decimal.COMMA : Decimal.POINT);
      }
      double value =
          kind == Kind.NUMBER ? CsvCells.parse(cell, CsvCells.markOf(cell)) : CsvCells.truth(cell);
      if (!Double.isFinite(value)) {
        throw new IOException(
            "line %d, column %d: %s is not a number"
                .formatted(row.line(), column + 1, CsvCells.quoted(cell)));
      }
      return value;
    }
  }
}
