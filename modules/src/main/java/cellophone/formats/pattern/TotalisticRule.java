package cellophone.formats.pattern;

import static java.util.Objects.requireNonNullElse;
import static java.util.stream.Collectors.joining;

import cellophone.api.BadValue;
import cellophone.api.Literal;
import cellophone.api.Types;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * A Life-like (outer totalistic) rule, with or without the dying states of the Generations family.
 *
 * @param birth bit n is set if a dead cell with n live neighbours is born
 * @param survival bit n is set if a live cell with n live neighbours survives
 */
public record TotalisticRule(
    int birth, int survival, int states, Neighbours neighbours, Bounds bounds) implements LifeRule {
  /** The neighbourhood, with its suffix in the rule and its largest count in 2-D or 3-D. */
  public enum Neighbours {
    MOORE("", 26),
    VON_NEUMANN("V", 6),
    HEXAGONAL("H", 6);

    private final String letter;
    private final int maxCount;

    Neighbours(String letter, int maxCount) {
      this.letter = letter;
      this.maxCount = maxCount;
    }
  }

  public static final TotalisticRule LIFE =
      new TotalisticRule(1 << 3, 1 << 2 | 1 << 3, 2, Neighbours.MOORE, Bounds.ANY);

  private static final String COUNTS = "([\\d,.]*+)";
  private static final String END = "(?:(?:/[cg]?|[cg])(\\d{1,4}))?([vh]?)";
  private static final Pattern BIRTH_FIRST =
      Pattern.compile("b" + COUNTS + "(?:/?s|/)?+" + COUNTS + END);
  private static final Pattern SURVIVAL_FIRST =
      Pattern.compile("(?:s|3d)?" + COUNTS + "(?:/?b|/)" + COUNTS + END);
  private static final Map<String, String> NAMED = Map.of("life", "b3/s23", "highlife", "b36/s23");

  private static final Pattern COUNT_RANGE = Pattern.compile("(\\d\\d?)(?:\\.\\.(\\d\\d?))?");

  /** Reads the least and the most to survive, and the least and the most to be born. */
  static TotalisticRule ofBays(Literal list) throws BadValue {
    List<Integer> limits = Types.list(Types.whole(0, 26), 4, 4).read(list);
    return new TotalisticRule(
        bitRange(limits.get(2), limits.get(3)),
        bitRange(limits.get(0), limits.get(1)),
        2,
        Neighbours.MOORE,
        Bounds.ANY);
  }

  /** Parses B/S or S/B notation. Empty if the rule is malformed, or in another notation. */
  static Optional<TotalisticRule> parse(RuleText written) {
    String text = NAMED.getOrDefault(written.lowerCase(), written.lowerCase());
    boolean birthFirst = text.startsWith("b");
    Matcher form = (birthFirst ? BIRTH_FIRST : SURVIVAL_FIRST).matcher(text);
    if (!form.matches()) {
      return Optional.empty();
    }
    boolean listed = text.matches("3d.*|.*[,.].*");
    int birth = parseCounts(form.group(birthFirst ? 1 : 2), listed);
    int survival = parseCounts(form.group(birthFirst ? 2 : 1), listed);
    int states = form.group(3) == null ? 2 : Integer.parseInt(form.group(3));
    Neighbours neighbours =
        Stream.of(Neighbours.values())
            .filter(each -> each.letter.equalsIgnoreCase(form.group(4)))
            .findFirst()
            .orElseThrow();
    return (birth | survival) >>> (neighbours.maxCount + 1) == 0
            && states >= 2
            && states <= MAX_STATES
        ? Optional.of(new TotalisticRule(birth, survival, states, neighbours, written.bounds()))
        : Optional.empty();
  }

  /**
   * Parses single digits, or a list of numbers and ranges such as {@code 4,13..26}, to a bit mask;
   * -1 if they are malformed.
   */
  private static int parseCounts(String text, boolean listed) {
    int bits = 0;
    for (String item : text.split(listed ? "," : "", -1)) {
      Matcher range = COUNT_RANGE.matcher(item);
      if (range.matches()) {
        int last = Integer.parseInt(requireNonNullElse(range.group(2), range.group(1)));
        bits |= last > 26 ? -1 : bitRange(Integer.parseInt(range.group(1)), last);
      } else if (!item.isEmpty()) {
        return -1;
      }
    }
    return bits;
  }

  private static int bitRange(int first, int last) {
    return first > last ? 0 : (2 << last) - (1 << first);
  }

  /** The highest neighbour count that the rule mentions. */
  public int highestCount() {
    return 31 - Integer.numberOfLeadingZeros(birth | survival);
  }

  @Override
  public String toString() {
    return "B"
        + formatCounts(birth)
        + "/S"
        + formatCounts(survival)
        + (states > 2 ? "/" + states : "")
        + neighbours.letter
        + bounds.suffix();
  }

  private String formatCounts(int bits) {
    boolean listed = highestCount() > 9;
    // Without a comma, a lone 13 would read as 1 and 3.
    return IntStream.range(0, 27)
        .filter(n -> (bits >> n & 1) != 0)
        .mapToObj(Integer::toString)
        .collect(joining(listed ? "," : "", "", listed && Integer.bitCount(bits) == 1 ? "," : ""));
  }
}
