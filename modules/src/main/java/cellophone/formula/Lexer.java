package cellophone.formula;

import java.util.List;
import java.util.Locale;
import java.util.function.Predicate;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * Reads the symbols, numbers and names of a formula. Names may hold digits and hyphens anywhere, so
 * the parser says which it expects, and the names that exist settle the rest.
 */
final class Lexer {
  private static final Pattern NUMBER =
      Pattern.compile("(?:\\d++\\.?+\\d*+|\\.\\d++)(?:[eE][-+]?+\\d++)?+");
  private static final List<String> PAIRS = List.of("<=", ">=", "==", "!=", "&&", "||", "**");
  private static final int MAX_QUOTED = 40;

  private final String written;
  private final String text;
  private final Predicate<String> isName;
  private final Matcher digits;
  private int position;

  // Each level of the parser asks for the next symbol and word, so they are kept with their index.
  private String symbol = "";
  private int symbolAt = -1;
  private String word = "";
  private int wordAt = -1;

  Lexer(String written, int start, Predicate<String> isName) {
    // Text from word processors and web pages has other minus signs and spaces.
    text =
        written.replace('−', '-').replace('–', '-').replace('\u00a0', ' ').replace('\u202f', ' ');
    this.written = written;
    this.isName = isName;
    digits = NUMBER.matcher(text);
    moveTo(start);
  }

  /** The index of the next character that is not a space. */
  int position() {
    return position;
  }

  void moveTo(int index) {
    position = index;
    while (position < text.length() && Character.isWhitespace(text.charAt(position))) {
      position++;
    }
  }

  boolean atEnd() {
    return position == text.length();
  }

  /** The next one or two characters, as an operator or a bracket has them; empty at the end. */
  String symbol() {
    if (symbolAt != position) {
      symbol = readSymbol();
      symbolAt = position;
    }
    return symbol;
  }

  private String readSymbol() {
    for (String pair : PAIRS) {
      if (text.startsWith(pair, position)) {
        return pair;
      }
    }
    return atEnd() ? "" : Character.toString(text.codePointAt(position));
  }

  boolean takeSymbol(String symbol) {
    boolean found = symbol().equals(symbol);
    if (found) {
      moveTo(position + symbol.length());
    }
    return found;
  }

  /** The letters, digits and hyphens that come next. */
  String word() {
    if (wordAt != position) {
      word = text.substring(position, wordEnd(position));
      wordAt = position;
    }
    return word;
  }

  /** Takes {@code and}, {@code or} or {@code not}, which a minus may touch. */
  boolean takeKeyword(String keyword) {
    if (!text.regionMatches(true, position, keyword, 0, keyword.length())) {
      return false;
    }
    String lower = word().toLowerCase(Locale.ROOT);
    boolean found = lower.equals(keyword) || lower.startsWith(keyword + "-");
    if (found) {
      moveTo(position + keyword.length());
    }
    return found;
  }

  /** Whether the next word is a name that exists, whatever else it may look like. */
  boolean atKnownName() {
    return !word().isEmpty() && isName.test(word());
  }

  /** Whether the next word looks like a name. */
  boolean atName() {
    return !atEnd() && (Character.isLetter(text.codePointAt(position)) || symbol().equals("_"));
  }

  /** Whether the next word is a name with a bracket after it. */
  boolean atCall() {
    int start = position;
    boolean name = atName();
    moveTo(wordEnd(start));
    boolean call = name && symbol().equals("(");
    position = start;
    return call;
  }

  /** Takes a name with its parts after dots, and returns the index after it. */
  int takeName() throws BadFormula {
    int end = wordEnd(position);
    while (text.startsWith(".", end)) {
      if (wordEnd(end + 1) == end + 1) {
        throw new BadFormula(end, "the name of a value is missing after this dot");
      }
      end = wordEnd(end + 1);
    }
    moveTo(end);
    return end;
  }

  boolean atNumber() {
    return number().lookingAt();
  }

  Term.Quantity takeNumber() throws BadFormula {
    double value = number().lookingAt() ? Double.parseDouble(digits.group()) : Double.NaN;
    if (!Double.isFinite(value)) {
      throw new BadFormula(position, "this number is too large");
    }
    int end = digits.end();
    if (text.startsWith("%", end)) {
      end++;
    } else {
      while (end < text.length() && Character.isLetter(text.codePointAt(end))) {
        end = text.offsetByCodePoints(end, 1);
      }
    }
    moveTo(end);
    return new Term.Quantity(
        value, text.substring(digits.end(), end).toLowerCase(Locale.ROOT), digits.end());
  }

  /** What comes next, for "but found ...". */
  String found() {
    return atEnd()
        ? "the end"
        : quoted(word().isEmpty() || word().startsWith("-") ? symbol() : word());
  }

  static String quoted(String word) {
    return word.codePointCount(0, word.length()) > MAX_QUOTED
        ? "'" + word.substring(0, word.offsetByCodePoints(0, MAX_QUOTED)) + "...'"
        : "'" + word + "'";
  }

  private Matcher number() {
    return digits.region(position, text.length());
  }

  private int wordEnd(int start) {
    int end = start;
    while (end < text.length() && isWordPart(written.codePointAt(end))) {
      end = text.offsetByCodePoints(end, 1);
    }
    return end;
  }

  private static boolean isWordPart(int character) {
    return switch (Character.getType(character)) {
      case Character.NON_SPACING_MARK,
          Character.COMBINING_SPACING_MARK,
          Character.ENCLOSING_MARK,
          Character.LETTER_NUMBER,
          Character.OTHER_NUMBER ->
          true;
      default -> Character.isLetterOrDigit(character) || "-_#♯♭".indexOf(character) >= 0;
    };
  }
}
