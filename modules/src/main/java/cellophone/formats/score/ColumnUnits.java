package cellophone.formats.score;

import cellophone.formats.score.CsvCells.Kind;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * The columns whose numbers carry a unit or a name: {@code 12%}, {@code $3}, {@code 20 °C}, or what
 * a serial monitor saves, {@code 10:00:01.123 -> level:512}.
 */
final class ColumnUnits {
  private static final Pattern MARKED =
      Pattern.compile(
          "(?:[\\d:.]++ -> )?+(?<name>\\p{L}[\\p{L}\\d_ ]*+[:=] ?|\\p{Sc} ?)?+"
              + "(?<number>[-+.]?\\d[\\d.,]*+)"
              + "(?<unit> ?(?:%|\\p{Sc}|°[CF]?)| (?!(?i:[ap]m)$)[\\p{L}/²³]{1,5})?");

  /** By column, the name and the unit that its cells share. */
  private final Map<Integer, String> marks = new HashMap<>();

  /**
   * Finds the columns from the last lines. A column that has a plain number is left alone, since a
   * marked one above that is its header.
   */
  ColumnUnits(List<List<String>> lastRows) {
    Map<Integer, Boolean> consistent = new HashMap<>();
    for (List<String> row : lastRows) {
      for (int i = 0; i < row.size(); i++) {
        Matcher cell = MARKED.matcher(row.get(i));
        if (CsvCells.kind(row.get(i)) == Kind.NUMBER) {
          consistent.put(i, false);
        } else if (cell.matches() && CsvCells.kind(cell.group("number")) == Kind.NUMBER) {
          String mark = markOf(cell);
          marks.putIfAbsent(i, mark);
          consistent.merge(i, mark.equals(marks.get(i)), Boolean::logicalAnd);
        }
      }
    }
    marks.keySet().removeIf(column -> !consistent.getOrDefault(column, false));
  }

  private static String markOf(Matcher cell) {
    return Objects.toString(cell.group("name"), "").strip()
        + Objects.toString(cell.group("unit"), "").strip();
  }

  /** The cell's number alone, with a percentage as a fraction; any other cell as it is. */
  String strip(int column, String text, TableWarnings warnings) {
    if (marks.isEmpty() || !marks.containsKey(column)) {
      return text;
    }
    Matcher cell = MARKED.matcher(text);
    if (!cell.matches() || !markOf(cell).equals(marks.get(column))) {
      return text;
    }
    boolean percent = text.endsWith("%");
    warnings.once(
        percent ? "percent" : "units",
        CsvCells.quoted(text)
            + (percent
                ? " and its like are read as fractions of 1"
                : " and its like are read as plain numbers"));
    return cell.group("number") + (percent ? "e-2" : "");
  }
}
