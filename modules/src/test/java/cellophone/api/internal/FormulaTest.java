package cellophone.api.internal;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowableOfType;
import static org.assertj.core.api.Assertions.within;

import cellophone.api.BadValue;
import cellophone.api.Literal;
import cellophone.api.NumberType;
import cellophone.api.Place;
import cellophone.api.Range;
import cellophone.api.Types;
import cellophone.api.Unit;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class FormulaTest {
  private static final Map<String, Double> NAMES =
      Map.of("left", 2.0, "right", 5.0, "front-door", 7.0, "größe", 3.0);

  private static Literal.Text text(String value) {
    return new Literal.Text(value, new Place("test", 1, 1, value, Path.of("")));
  }

  private static double value(String formula, Map<String, Double> names) throws BadValue {
    return Formula.parse(text(formula), names::containsKey).constant(Unit.NONE, names);
  }

  private static BadValue mistake(String formula) {
    return catchThrowableOfType(BadValue.class, () -> value(formula, NAMES));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          1 + 2 * 3                        | 7
          -2^2                             | -4
          2^3^2                            | 512
          2^-1                             | 0.5
          8 / 4 / 2                        | 1
          2-1                              | 1
          1-left                           | -1
          right − left                     | 3
          Front_Door - GRÖßE               | 4
          not left > 3 and right == 5      | 1
          0 and 0 or 7                     | 1
          if(left > 2, log(0), 4)          | 4
          mod(-1, 12)                      | 11
          round(2.5) + round(-2.5)         | 1
          round(0.49999999999999994)       | 0
          clamp(9, 0, 1) + mix(10, 20, 25%)| 13.5
          mean(1, left, 6) + MAX(3)        | 6
          40ms + 1.5min + 2h               | 7290.04
          1.2kHz - 6dB + 120bpm            | 1196
          2st + 50ct                       | 2.5
          hz(A4) + hz(a5)                  | 1320
          F#3 + Bb2                        | 100
          pitch(880)                       | 81
          amp(-20dB) + db(1)               | 0.1
          cos(pi) + sin(pi / 2)            | 0
          10^3 + 81^0.25 + 100^0.5 + (-2)^3| 1005
          """)
  void comesToWhatArithmeticSays(String formula, double expected) throws BadValue {
    assertThat(value(formula, NAMES)).isEqualTo(expected);
  }

  @ParameterizedTest
  @CsvSource({
    "2-1, 2-1 * 3",
    "3d, 3d * 3",
    "a4, A4 * 3",
    "not, not * 3",
    "not, 30 - (not not)",
    "and, (and and and) * 30",
    "pi, pi * 3",
    "-x, -x * 3",
    "max, max(max) * 3",
    "5s, 5s * 3"
  })
  void aNameWinsOverWhatElseItLooksLike(String name, String formula) throws BadValue {
    assertThat(value(formula, Map.of(name, 10.0))).isEqualTo(30);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '"',
      textBlock =
          """
          1 + lfet       | 5 | there is no constant 'lfet'; did you mean 'left'?
          left-right     | 5 | a minus between names needs spaces, as in 'left - right'
          2 * left-1     | 9 | as in 'left - 1'
          front-dor      | 1 | did you mean 'front-door'?
          left-max(1)    | 5 | a minus needs spaces
          1 + sqr(2)     | 5 | there is no function 'sqr'; did you mean 'sqrt'?
          1 + * 2        | 5 | expected a number, a name or '(', but found '*'
          1 +            | 4 | but found the end
          2 * (1 + 3     | 5 | this bracket is never closed
          1 + 3)         | 6 | this bracket was never opened
          1 < 2 < 3      | 7 | a < b and b < c
          left = 2       | 6 | write it like a == b
          left % 2       | 6 | mod(a, b)
          2 ** 3         | 3 | a ^ b
          2left          | 2 | there is no unit 'left'; to multiply, write *
          40 ms          | 4 | a unit must touch its number
          2beats         | 2 | cannot hold beats or bars
          0,5            | 2 | a decimal point
          mix(1, 2)      | 1 | write it like mix(a, b, share); here it has 2 arguments
          max()          | 1 | here it has 0 arguments
          2 * sin        | 5 | the function needs brackets
          größe + größe. | 14| missing after this dot
          1e999          | 1 | too large
          1 / 0          | 1 | does not come to a finite number
          """)
  void aMistakeIsNamedAtItsCharacter(String formula, int column, String why) {
    assertThat(mistake(formula).why()).contains(why);
    assertThat(mistake(formula).place().column()).isEqualTo(column);
  }

  @Test
  void whatPassesALimitIsRefusedAndWhatIsWithinItNeedsLittleStack() throws Exception {
    for (String opening : List.of("(", "-", "not ", "abs(", "2^")) {
      assertThat(mistake(opening.repeat(2000) + "1").why()).contains("limit of 64 levels");
    }
    assertThat(mistake("1+".repeat(5000) + "1").why()).contains("limit of 10,000 characters");
    assertThat(value("1+".repeat(4999) + "1", NAMES)).isEqualTo(5000);
    assertThat(value("abs(".repeat(64) + "1" + ")".repeat(64), NAMES)).isEqualTo(1);
  }

  @Test
  void randomTextIsWorkedOutOrClearlyRefused() {
    List<String> pieces =
        Stream.concat(
                Stream.of(
                    ("( ) ( ) , . - - + * / ^ < <= == != = % # _ ! && 0 1 2.5 1e 1e9 .5 ms dB s e"
                            + " left right A4 not and or if( max( mix( hz( sin( é ♯ 𝒳 \ud83d \u0301"
                            + " \u0000 \n \t \u00a0 − ' \" { }")
                        .split(" ", -1)),
                Stream.of(" ", " ", " ", " "))
            .toList();
    SplittableRandom random = new SplittableRandom(16);
    int accepted = 0;
    for (int i = 0; i < 60_000; i++) {
      StringBuilder formula = new StringBuilder();
      random
          .ints(1 + random.nextInt(9), 0, pieces.size())
          .forEach(k -> formula.append(pieces.get(k)));
      try {
        assertThat(value(formula.toString(), NAMES)).isFinite();
        accepted++;
      } catch (BadValue refusal) {
        assertThat(refusal.why())
            .as(formula::toString)
            .hasSizeBetween(15, 250)
            .doesNotContain("null");
        assertThat(refusal.place().column()).isBetween(1, formula.length() + 1);
      }
    }
    assertThat(accepted).isBetween(500, 30_000);
  }

  @Test
  void randomFormulasGiveTheBitsOfTheTreeThatWroteThem() throws BadValue {
    SplittableRandom random = new SplittableRandom(1);
    int finite = 0;
    for (int i = 0; i < 5000; i++) {
      FormulaOracle.Written tree = new FormulaOracle(random, NAMES).any(5);
      if (Double.isFinite(tree.value())) {
        assertThat(value(tree.text(), NAMES) + 0.0).as(tree.text()).isEqualTo(tree.value() + 0.0);
        finite++;
      } else {
        assertThat(mistake(tree.text()).why()).as(tree.text()).contains("finite");
      }
    }
    assertThat(finite).isBetween(3000, 4950);
  }

  @Test
  void powersAndWavesAgreeWithStrictMath() throws BadValue {
    SplittableRandom random = new SplittableRandom(2);
    for (int i = 0; i < 4000; i++) {
      double x = Math.exp(random.nextDouble(-1, 1) * (i % 2 == 0 ? 1 : 30));
      double y = random.nextDouble(-20, 20);
      Map<String, Double> names = Map.of("x", x, "y", y);
      double power = StrictMath.pow(x, y);
      assertThat(value("x^y", names)).isBetween(Math.nextDown(power), Math.nextUp(power));
      assertThat(value("sin(x * y)", names)).isCloseTo(StrictMath.sin(x * y), within(3e-16));
      assertThat(value("cos(x * y)", names)).isCloseTo(StrictMath.cos(x * y), within(3e-16));
    }
    for (double x : new double[] {0, -0.0, 1, -1, 0.5, -3, 4.9e-324, 1e-310, 1e308}) {
      for (double y : new double[] {0, 1, -1, 3, 0.5, -0.25, 1e308, -1e308}) {
        double power = StrictMath.pow(x, y);
        Map<String, Double> names = Map.of("x", x, "y", y);
        if (Double.isFinite(power)) {
          assertThat(value("x^y", names))
              .as(x + "^" + y)
              .isBetween(Math.nextDown(power), Math.nextUp(power));
        } else {
          assertThat(catchThrowableOfType(BadValue.class, () -> value("x^y", names))).isNotNull();
        }
      }
    }
  }

  @Test
  void aRewrittenFormulaKeepsThePlacesOfItsCharacters() throws BadValue {
    Literal.Text rewritten =
        Formula.parse(text("= n^2 + sum(wood) * lfet"), name -> false)
            .rewrite(
                name ->
                    name.module().equals("n")
                        ? Formula.operand(name.text().standIn("-3 s"))
                        : name.spreads() ? name.text().standIn("left, right") : null);
    assertThat(rewritten.value()).isEqualTo("= (-3s)^2 + sum(left, right) * lfet");
    Formula formula = Formula.parse(rewritten, name -> false);
    assertThat(formula.names().stream().map(name -> name.text().place().column()))
        .containsExactly(13, 13, 21);
    assertThat(formula.constant(Unit.NONE, Map.of("left", 1.0, "right", 2.0, "lfet", 2.0)))
        .isEqualTo(15);
  }

  @ParameterizedTest
  @CsvSource({
    "HERTZ, = A2 * 3, 330",
    "HERTZ, = hz(A2 + 12), 220",
    "PITCH, = D + 12, 14",
    "CENTS, = 2st + 5ct, 205",
    "SECONDS, =2*40ms, 0.08"
  })
  void aSettingGivesItsUnitToNotesAndIntervals(Unit unit, String formula, double expected)
      throws BadValue {
    assertThat(new NumberType(Range.ANY, unit).read(text(formula))).isEqualTo(expected);
  }

  @Test
  void aWholeSettingForgivesOnlyRoundingErrors() throws BadValue {
    assertThat(Types.whole(0, 9).read(text("= 0.1 * 3 * 10"))).isEqualTo(3);
    assertThat(catchThrowableOfType(BadValue.class, () -> Types.whole(0, 9).read(text("= 5 / 2"))))
        .hasMessage("expected a whole number from 0 to 9, but found '= 5 / 2', which comes to 2.5");
  }
}
