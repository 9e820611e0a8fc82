package cellophone.patch;

import static org.assertj.core.api.Assertions.assertThat;

import cellophone.api.Tempo;
import cellophone.testing.Piece;
import java.util.ArrayList;
import java.util.List;
import java.util.function.IntToDoubleFunction;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Each bound is one that a fair draw passes in all but one of 10,000 cases. */
class FormWalkTest {
  /** The chi-squared distribution's quantiles at 0.9999, for 1 to 4 degrees of freedom. */
  private static final double[] CHI_SQUARED = {15.14, 18.42, 21.11, 23.51};

  private static final String FORM =
      """
      modules: {wave: {type: lfo}}
      form:
        a: {lasts: 4min..8min, next: {b: 3, c: 1, d: 0.5, a: 0}}
        b: {lasts: 4..8 bars, next: [a, c, c, b]}
        c: {lasts: 1s}
        d: {lasts: 1s, next: {a: 90%, d: 10%}}
      """;

  private record Stay(String name, double seconds) {}

  private static List<Stay> walk(long seed, int count) {
    Patch patch = Piece.patch("seed: " + seed + "\n" + FORM);
    FormWalk walk = new FormWalk(patch.automation().form(), patch.seed());
    Tempo tempo = patch.audio().tempo();
    List<Stay> stays = new ArrayList<>();
    Form.Part part = walk.form().parts().get(0);
    for (long start = 0; stays.size() < count; ) {
      FormWalk.Visit visit = walk.visit(stays.size(), part, start, tempo);
      Form.Part next = walk.next(visit);
      long end = FormWalk.handover(visit, next, start, tempo);
      stays.add(new Stay(part.name(), (end - start) / 48_000.0));
      start = end;
      part = next;
    }
    return stays;
  }

  private static void assertFits(int[] counts, IntToDoubleFunction chance) {
    int total = 0;
    for (int count : counts) {
      total += count;
    }
    double sum = 0;
    for (int i = 0; i < counts.length; i++) {
      double expected = total * chance.applyAsDouble(i);
      sum += Math.pow(counts[i] - expected, 2) / expected;
    }
    assertThat(total).isGreaterThan(500);
    assertThat(sum).isLessThan(CHI_SQUARED[counts.length - 2]);
  }

  /** How often each of those letters follows that way. No other may. */
  private static int[] successors(String way, String after, String letters) {
    int[] counts = new int[letters.length()];
    for (int at = way.indexOf(after); at >= 0; at = way.indexOf(after, at + 1)) {
      if (at + after.length() < way.length()) {
        assertThat(letters).contains("" + way.charAt(at + after.length()));
        counts[letters.indexOf(way.charAt(at + after.length()))]++;
      }
    }
    return counts;
  }

  @ParameterizedTest
  @ValueSource(longs = {0, 1, 2, 17, -5})
  void overTenThousandSectionsTheChoicesMatchTheirWeights(long seed) {
    String way = String.join("", walk(seed, 10_000).stream().map(Stay::name).toList());
    assertFits(successors(way, "a", "bcd"), i -> new double[] {3, 1, 0.5}[i] / 4.5);
    assertFits(successors(way, "b", "abc"), i -> new double[] {1, 1, 2}[i] / 4);
    assertFits(successors(way, "d", "ad"), i -> new double[] {0.9, 0.1}[i]);
    assertThat(successors(way, "c", "d")[0]).isGreaterThan(1000);
    // A choice does not depend on the one before.
    assertFits(successors(way, "ab", "abc"), i -> new double[] {1, 1, 2}[i] / 4);
  }

  @Test
  void lengthsAreEvenOverTheirRangeWhateverFollows() {
    List<Stay> stays = walk(3, 20_000);
    int[] minutes = new int[4];
    int[] bars = new int[5];
    for (int i = 0; i + 1 < stays.size(); i++) {
      Stay stay = stays.get(i);
      if (stay.name.equals("a") && stays.get(i + 1).name.equals("c")) {
        minutes[(int) (stay.seconds / 60) - 4]++;
      } else if (stay.name.equals("b")) {
        assertThat(stay.seconds % 2).isZero();
        bars[(int) stay.seconds / 2 - 4]++;
      }
    }
    assertFits(minutes, i -> 0.25);
    assertFits(bars, i -> 0.2);
  }

  @Test
  void theSeedAloneDecidesTheWay() {
    assertThat(walk(1, 50)).isEqualTo(walk(1, 50)).isNotEqualTo(walk(2, 50));
  }
}
