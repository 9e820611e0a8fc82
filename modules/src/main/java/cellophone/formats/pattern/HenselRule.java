package cellophone.formats.pattern;

import cellophone.api.BadValue;
import java.math.BigInteger;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;

/**
 * An isotropic non-totalistic rule in Alan Hensel's notation, such as {@code B2-a/S12}. Letters
 * after a count choose among the arrangements of that many neighbours, and a minus excludes them.
 *
 * <p>An arrangement is a number whose bits 0 to 7 are the neighbours N, NE, E and so on clockwise.
 *
 * @param birth bit n is set if a dead cell with arrangement n is born
 * @param survival bit n is set if a live cell with arrangement n survives
 */
public record HenselRule(BigInteger birth, BigInteger survival, int states, Bounds bounds)
    implements LifeRule {
  private static final int ARRANGEMENTS = 256;
  private static final String LETTERS = "cekainyqjrtwz";

  /**
   * For the counts 1 to 4, one arrangement of each letter in turn; its rotations and reflections
   * share the letter. Counts 5 to 7 are the complements of 3 to 1.
   */
  private static final int[][] EXAMPLES = {
    {2, 1},
    {10, 5, 9, 3, 17, 34},
    {42, 21, 37, 7, 14, 11, 41, 35, 13, 19},
    {170, 85, 45, 15, 27, 46, 43, 39, 53, 23, 57, 54, 51}
  };

  /** By arrangement. The empty and the full one have no letter. */
  private static final char[] LETTER_OF = lettersByArrangement();

  /** Any letter that means nothing else is taken here, so that an error can name it. */
  private static final String TERMS = "((?:\\d[-a-z&&[^bghsv]]*+)*+)";

  private static final String END = "(?:(?:/[cg]?|g)(\\d{1,4}))?([vh]?)";
  private static final Pattern BIRTH_FIRST =
      Pattern.compile("b" + TERMS + "(?:/?s|/)?+" + TERMS + END);
  private static final Pattern SURVIVAL_FIRST =
      Pattern.compile("s?" + TERMS + "(?:/?b|/)" + TERMS + END);
  private static final Pattern TERM = Pattern.compile("(\\d)(-?)(\\D*)");
  private static final Pattern LAST_C = Pattern.compile("[\\dBbSs/]*([1-7])c([2-8]{1,4})");

  private static char[] lettersByArrangement() {
    char[] letters = new char[ARRANGEMENTS];
    for (int[] examples : EXAMPLES) {
      for (int letter = 0; letter < examples.length; letter++) {
        int mirrored = rotate(Integer.reverse(examples[letter]) >>> 24, 1);
        for (int symmetry = 0; symmetry < 8; symmetry++) {
          int arrangement = rotate(symmetry < 4 ? examples[letter] : mirrored, symmetry % 4 * 2);
          letters[arrangement] = LETTERS.charAt(letter);
          if (Integer.bitCount(arrangement) < 4) {
            letters[arrangement ^ 0xFF] = LETTERS.charAt(letter);
          }
        }
      }
    }
    return letters;
  }

  private static int rotate(int arrangement, int places) {
    return (arrangement << places | arrangement >> (8 - places)) & 0xFF;
  }

  /**
   * Whether the rule ends like {@code B3/S23c4}, with a small c and then rising counts. That could
   * also be a number of states, but is Golly's spelling of a rule with letters.
   */
  static boolean endsInLetterC(RuleText text) {
    Matcher end = LAST_C.matcher(text.cased());
    return end.matches() && (end.group(1) + end.group(2)).matches("1?2?3?4?5?6?7?8?");
  }

  /**
   * Empty if the text is not in this notation. The result is totalistic if the letters make no
   * difference.
   */
  static Optional<LifeRule> parse(RuleText text) throws BadValue {
    String rule = text.lowerCase();
    boolean birthFirst = rule.startsWith("b");
    Matcher form = (birthFirst ? BIRTH_FIRST : SURVIVAL_FIRST).matcher(rule);
    if (!form.matches() || (form.group(1) + form.group(2)).matches("\\d*")) {
      return Optional.empty();
    } else if (!form.group(4).isEmpty()) {
      throw text.error("has letters, which are only for eight neighbours, not for V or H");
    }
    int states = form.group(3) == null ? 2 : Integer.parseInt(form.group(3));
    if (states < 2 || states > MAX_STATES) {
      throw text.error("has %d states, but may have 2 to %d".formatted(states, MAX_STATES));
    }
    HenselRule read =
        new HenselRule(
            parseTerms(form.group(birthFirst ? 1 : 2), text),
            parseTerms(form.group(birthFirst ? 2 : 1), text),
            states,
            text.bounds());
    return Optional.of(
        (format(read.birth) + format(read.survival)).matches("\\d*")
            ? new TotalisticRule(
                counts(read.birth),
                counts(read.survival),
                states,
                TotalisticRule.Neighbours.MOORE,
                read.bounds)
            : read);
  }

  private static BigInteger parseTerms(String terms, RuleText text) throws BadValue {
    BigInteger chosen = BigInteger.ZERO;
    for (Matcher term = TERM.matcher(terms); term.find(); ) {
      int count = Integer.parseInt(term.group(1));
      String letters = term.group(3);
      String known = letters(withCount(count));
      if (count > 8) {
        throw text.error("counts to 9, but a cell has 8 neighbours");
      }
      for (int i = 0; i < letters.length(); i++) {
        char letter = letters.charAt(i);
        if (known.indexOf(letter) < 0) {
          throw text.error(
              "has '%c' after %d, which takes %s"
                  .formatted(
                      letter, count, known.isEmpty() ? "no letters" : "the letters " + known));
        }
      }
      boolean allBut = !term.group(2).isEmpty() || letters.isEmpty();
      for (int arrangement : withCount(count).toArray()) {
        if ((letters.indexOf(LETTER_OF[arrangement]) >= 0) != allBut) {
          chosen = chosen.setBit(arrangement);
        }
      }
    }
    return chosen;
  }

  private static IntStream withCount(int count) {
    return IntStream.range(0, ARRANGEMENTS).filter(each -> Integer.bitCount(each) == count);
  }

  /** The letters of these arrangements, in alphabetical order. */
  private static String letters(IntStream arrangements) {
    int[] letters =
        arrangements.map(each -> LETTER_OF[each]).filter(c -> c != 0).distinct().sorted().toArray();
    return new String(letters, 0, letters.length);
  }

  /** Bit n is set if some of the arrangements have n neighbours. */
  private static int counts(BigInteger arrangements) {
    return IntStream.range(0, ARRANGEMENTS)
        .filter(arrangements::testBit)
        .reduce(0, (counts, each) -> counts | 1 << Integer.bitCount(each));
  }

  /** As in Golly, each count has the shorter of its two spellings. */
  private static String format(BigInteger arrangements) {
    StringBuilder terms = new StringBuilder();
    for (int count = 0; count <= 8; count++) {
      if (withCount(count).anyMatch(arrangements::testBit)) {
        String with = letters(withCount(count).filter(arrangements::testBit));
        String without = letters(withCount(count).filter(each -> !arrangements.testBit(each)));
        terms.append(count);
        if (!without.isEmpty()) {
          terms.append(with.length() <= without.length() + 1 ? with : "-" + without);
        }
      }
    }
    return terms.toString();
  }

  @Override
  public String toString() {
    return "B%s/S%s%s%s"
        .formatted(
            format(birth), format(survival), states > 2 ? "/" + states : "", bounds.suffix());
  }
}
