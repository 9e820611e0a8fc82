package cellophone.attractors;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import cellophone.api.Values;
import cellophone.harness.Harness;
import cellophone.harness.ModuleUnderTest;
import cellophone.testing.Series;
import cellophone.testing.Vectors;
import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.util.Arrays;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

class AttractorTest {
  /** The system is a type, which settings may follow after a comma. */
  private static double[][] orbit(String system, String port, int frames) {
    String type = system.replaceFirst(",.*", "");
    String pace = type.matches("lorenz|chua") ? "rate: 1000, speed: 10" : "rate: 1000";
    return new Harness()
        .add("chaos", type, pace + system.substring(type.length()))
        .out(port)
        .values(frames);
  }

  static List<JsonNode> vectors() {
    return Vectors.cases("systems");
  }

  @ParameterizedTest
  @MethodSource("vectors")
  void matchesTheVectors(JsonNode vector) {
    String settings = Vectors.settings(vector.get("params")).replace(", dt: 0.01", "");
    double[][] raw =
        orbit(
            "%s, start: %s, %s"
                .formatted(vector.get("system").asText(), vector.get("initial"), settings),
            "raw",
            101);
    assertThat(raw[0]).isEqualTo(Vectors.numbers(vector.get("initial")));
    vector
        .get("after")
        .properties()
        .forEach(
            after ->
                assertThat(raw[Integer.parseInt(after.getKey())])
                    .containsExactly(Vectors.numbers(after.getValue()), within(1e-9)));
  }

  private static double[] plus(double[] point, double factor, double[] step) {
    return IntStream.range(0, point.length).mapToDouble(i -> point[i] + factor * step[i]).toArray();
  }

  private static UnaryOperator<double[]> flow(UnaryOperator<double[]> speed) {
    return p -> {
      double[] a = speed.apply(p);
      double[] b = speed.apply(plus(p, 0.005, a));
      double[] c = speed.apply(plus(p, 0.005, b));
      return plus(p, 0.01 / 6, plus(plus(plus(a, 2, b), 2, c), 1, speed.apply(plus(p, 0.01, c))));
    };
  }

  private static Arguments system(
      String settings, double least, double most, UnaryOperator<double[]> step) {
    return Arguments.of(settings, least, most, step);
  }

  private static Arguments logistic(double r, double least, double most) {
    return system("logistic, r: " + r, least, most, p -> new double[] {r * p[0] * (1 - p[0])});
  }

  static Stream<Arguments> exponents() {
    return Stream.of(
        logistic(2.8, -0.2281, -0.2181),
        logistic(3.2, -0.9213, -0.9113),
        logistic(3.6, 0.16, 0.21),
        logistic(4, 0.6831, 0.7031),
        system("henon", 0.40, 0.44, p -> new double[] {1 - 1.4 * p[0] * p[0] + p[1], 0.3 * p[0]}),
        system(
            "predator-prey",
            0.12,
            0.19,
            p -> new double[] {3.8 * p[0] * (1 - p[0]) - p[0] * p[1], 3.5 * p[0] * p[1]}),
        system(
            "lorenz",
            0.86,
            0.95,
            flow(
                p ->
                    new double[] {
                      10 * (p[1] - p[0]), p[0] * (28 - p[2]) - p[1], p[0] * p[1] - 8 * p[2] / 3
                    })),
        system(
            "chua",
            0.33,
            0.55,
            flow(
                p ->
                    new double[] {
                      15.6 * (p[1] - p[0] + 5 * p[0] / 7 + 3 * Math.max(-1, Math.min(1, p[0])) / 7),
                      p[0] - p[1] + p[2],
                      -28 * p[1]
                    })));
  }

  /**
   * The test steps a nearby orbit with its own equations, so an error in the module's steps would
   * swamp the distance between the two.
   */
  @ParameterizedTest(name = "{0}")
  @MethodSource("exponents")
  void theLyapunovExponentIsTheKnownOne(
      String settings, double least, double most, UnaryOperator<double[]> step) {
    double[][] raw = orbit(settings, "raw", settings.matches("lorenz|chua") ? 202_001 : 102_001);
    double[] apart = new double[raw[0].length];
    apart[0] = 1;
    double sum = 0;
    for (int t = 2000; t < raw.length - 1; t++) {
      double[] next = plus(step.apply(plus(raw[t], 1e-8, apart)), -1, raw[t + 1]);
      double distance = Math.sqrt(Arrays.stream(next).map(x -> x * x).sum());
      sum += Math.log(distance / 1e-8);
      apart = plus(new double[next.length], 1 / distance, next);
    }
    assertThat(sum / (raw.length - 2001) * (apart.length == 3 ? 100 : 1)).isBetween(least, most);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "logistic",
        "henon",
        "predator-prey",
        "lorenz",
        "chua",
        "henon, a: 1.2",
        "lorenz, rho: 60"
      })
  void anOrbitFillsItsBoundsAndStaysInside(String settings) {
    double[][] out = orbit(settings, "out", 20_000);
    for (int i = 0; i < out[0].length; i++) {
      int coordinate = i;
      DoubleSummaryStatistics seen =
          Arrays.stream(Series.over(out, 2000, 19_999, point -> point[coordinate]))
              .summaryStatistics();
      assertThat(seen.getMin()).isStrictlyBetween(0.0, 0.33);
      assertThat(seen.getMax()).isStrictlyBetween(0.85, 1.0);
    }
  }

  @Test
  void aFixedPointIsScaledToAHalf() {
    assertThat(orbit("henon, a: 0.2", "out", 3)[2]).containsExactly(0.5, 0.5);
  }

  @Test
  void aSlowFlowInterpolatesBetweenItsSteps() {
    double[][] slow = new Harness().add("lorenz", "speed: 0.25").out("raw").values(5);
    assertThat(slow[4]).containsExactly(orbit("lorenz", "raw", 2)[1], within(1e-12));
    assertThat(slow[2][1]).isCloseTo((slow[0][1] + slow[4][1]) / 2, within(1e-12));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {"henon|[2, 2]|4", "chua|[0, 1, 0]|1819", "logistic, r: 4|[0.5]|2"})
  void anEscapedOrbitStartsAgainNearItsStart(String settings, String start, int lostAt)
      throws IOException {
    double[][] raw = orbit(settings + ", start: " + start, "raw", lostAt + 1);
    assertThat(raw[lostAt])
        .containsExactly(Vectors.numbers(Vectors.JSON.readTree(start)), within(0.001))
        .isNotEqualTo(raw[0]);
    assertThat(Math.abs(raw[lostAt - 1][0] - raw[0][0])).isGreaterThan(0.4);
  }

  @Test
  void aSystemThatKeepsDivergingRaisesItsAlarmAndPausesUntilAParameterChanges() {
    ModuleUnderTest chaos = new Harness().add("chaos", "lorenz", "");
    chaos.at(9600).set("sigma", 1000).play(1);
    assertThat(chaos.alarm()).isPresent();
    assertThat(chaos.mended()).hasSizeGreaterThanOrEqualTo(3);
    assertThat(chaos.out().frames(Values.class)).hasSizeLessThan(60);
    chaos.set("sigma", 10).play(1);
    assertThat(chaos.alarm()).isEmpty();
    assertThat(chaos.out().frames(Values.class)).hasSizeGreaterThan(100);
  }
}
