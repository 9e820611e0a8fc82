package cellophone.formats.score;

import cellophone.api.Literal;
import cellophone.api.Place;
import cellophone.formats.score.TableOptions.Decimal;
import java.util.regex.Pattern;

/** Tells what a cell's text is, and reads numbers with either decimal mark. */
final class CsvCells {
  /** {@code ERROR} is a spreadsheet's failed formula, or an infinity. */
  enum Kind {
    EMPTY,
    NUMBER,
    MISSING,
    ERROR,
    TIME,
    TEXT
  }

  private static final Pattern PLAIN =
      Pattern.compile("[-+]?+(\\d++[.,]?+\\d*+|[.,]\\d++)([eE][-+]?+\\d++)?+");
  private static final String GROUPED =
      "[-+]?[1-9]\\d{0,2}([%s '’])\\d{3}(\\1\\d{3}){0,5}([%s]\\d*+)?";
  private static final Pattern GROUPED_WITH_POINT = Pattern.compile(GROUPED.formatted(",", "."));
  private static final Pattern GROUPED_WITH_COMMA = Pattern.compile(GROUPED.formatted(".", ","));

  /** "Na" is sodium. */
  private static final Pattern MISSING =
      Pattern.compile(
          "NA|na|MM|(?i:[-+]?nan|nat|n/a|n\\.\\h?[ad]\\.?|<na>|#n/?[av]|null|none|nil|missing|no ?data|\\\\N)|[-–—]++|[?.]");

  private static final Pattern ERROR = Pattern.compile("(?i)#[\\p{L}/0]++[!?]|[-+]?inf(inity)?");
  private static final String MONTH = "(jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)";
  private static final Pattern TIME =
      Pattern.compile(
          "(?i)\\d[-:/.]\\d|\\d[- ]?" + MONTH + "|" + MONTH + "[a-z]{0,6}[-. ]{1,2}\\d");
  private static final Pattern WORD = Pattern.compile("(?s)[\\p{L} ]++|\\p{L}{2}.*");

  private CsvCells() {}

  static Kind kind(String cell) {
    if (cell.isEmpty()) {
      return Kind.EMPTY;
    } else if (isDigits(cell)
        || PLAIN.matcher(cell).matches()
        || isGrouped(cell, Decimal.POINT)
        || isGrouped(cell, Decimal.COMMA)) {
      return Kind.NUMBER;
    } else if (MISSING.matcher(cell).matches()) {
      return Kind.MISSING;
    } else if (ERROR.matcher(cell).matches()) {
      return Kind.ERROR;
    }
    return TIME.matcher(cell).find() ? Kind.TIME : Kind.TEXT;
  }

  static boolean isDigits(String cell) {
    for (int i = 0; i < cell.length(); i++) {
      if (cell.charAt(i) < '0' || cell.charAt(i) > '9') {
        return false;
      }
    }
    return !cell.isEmpty();
  }

  /** Whether a text is a word, and no mistyped number such as {@code O.5}. */
  static boolean isWord(String cell) {
    return WORD.matcher(cell).matches();
  }

  /** 1 or 0 for a truth value as pandas, R and spreadsheets write it; NaN for any other text. */
  static double truth(String cell) {
    return cell.equalsIgnoreCase("true") ? 1 : cell.equalsIgnoreCase("false") ? 0 : Double.NaN;
  }

  /** Whether a number can be read with that decimal mark. {@code 1,234} can with either. */
  static boolean fits(String number, Decimal mark) {
    char own = mark == Decimal.POINT ? '.' : ',';
    return (number.indexOf(groupMark(mark)) < 0 && number.indexOf(own) == number.lastIndexOf(own))
        || isGrouped(number, mark);
  }

  /** Whether a number's only mark may be the decimal one or may group thousands. */
  static boolean isAmbiguous(String number) {
    int at = number.length() - 4;
    return at > 0
        && at < 5
        && (number.charAt(at) == '.' || number.charAt(at) == ',')
        && isGrouped(number, number.charAt(at) == '.' ? Decimal.COMMA : Decimal.POINT);
  }

  private static boolean isGrouped(String cell, Decimal mark) {
    return cell.length() > 4
        && cell.charAt(0) != '0'
        && (mark == Decimal.POINT ? GROUPED_WITH_POINT : GROUPED_WITH_COMMA)
            .matcher(cell)
            .matches();
  }

  /** The decimal mark that a number fits; the point if it fits both. */
  static Decimal markOf(String number) {
    return fits(number, Decimal.POINT) ? Decimal.POINT : Decimal.COMMA;
  }

  /** Reads a number that {@link #fits} the mark. */
  static double parse(String number, Decimal mark) {
    StringBuilder plain = new StringBuilder(number.length());
    for (int i = 0; i < number.length(); i++) {
      char c = number.charAt(i);
      if (c != groupMark(mark) && " '’".indexOf(c) < 0) {
        plain.append(c == ',' ? '.' : c);
      }
    }
    return Double.parseDouble(plain.toString());
  }

  private static char groupMark(Decimal decimal) {
    return decimal == Decimal.POINT ? ',' : '.';
  }

  /** The cell in quotes and cut short, for a message. */
  static String quoted(String cell) {
    return new Literal.Text(cell, Place.MESSAGE).found();
  }
}
