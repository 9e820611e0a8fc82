package cellophone.formats.score;

import cellophone.api.Limits;
import cellophone.api.Setup;
import cellophone.api.Type;
import cellophone.api.Types;
import cellophone.api.internal.Formula;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * The settings that settle how a CSV file is read. Null leaves the choice to the reader.
 *
 * @param columns names, numbers and ranges as written; empty for all columns of numbers
 */
public record TableOptions(
    List<String> columns,
    @Nullable Boolean header,
    @Nullable Decimal decimal,
    @Nullable Empty empty) {
  /** The decimal mark. The other mark may group thousands. */
  public enum Decimal {
    POINT,
    COMMA
  }

  /** What an empty cell means. */
  public enum Empty {
    ZERO,
    HOLD
  }

  public static final TableOptions NONE = new TableOptions(List.of(), null, null, null);

  private static final String COLUMN_EXPECTS = "a column's name or number";
  private static final Type<String> COLUMN =
      Types.of(
          COLUMN_EXPECTS,
          Map.of("type", List.of("integer", "string")),
          literal ->
              Formula.isNumber(literal)
                  ? Types.whole(1, 999_999_999).read(literal).toString()
                  : literal.text(COLUMN_EXPECTS),
          text -> text.matches("0|[1-9]\\d{0,8}") ? Long.valueOf(text) : text);

  /** Declares the settings. */
  public static TableOptions declare(Setup setup) {
    return new TableOptions(
        setup
            .fixed(
                "columns",
                Types.list(COLUMN, 1, Limits.PARTIALS),
                "Of a .csv, by name or counted from 1, such as [wind, 4..6]. By default, all that hold numbers.")
            .orElse(List.of()),
        setup
            .fixed(
                "header",
                Types.SWITCH,
                "Whether a .csv's first row names the columns, if it holds numbers.")
            .orElse(null),
        setup
            .fixed(
                "decimal",
                Types.choice(Decimal.class),
                "A .csv's decimal mark, if that is in doubt.")
            .orElse(null),
        setup
            .fixed(
                "empty",
                Types.choice(Empty.class),
                "Whether a .csv's empty cell is 0 or holds the last value. By default it holds only in a table with times, labels or NA.")
            .orElse(null));
  }

  /** Refuses the settings that are given, for a source that is no CSV file. */
  public static void refuseGiven(Setup setup) {
    for (String name : List.of("columns", "header", "decimal", "empty")) {
      if (setup.isGiven(name)) {
        setup.refuse(name, "'" + name + "' applies only to a .csv file");
      }
    }
  }
}
