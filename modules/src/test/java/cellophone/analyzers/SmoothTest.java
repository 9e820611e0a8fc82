package cellophone.analyzers;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import cellophone.api.Shape;
import cellophone.api.Values;
import cellophone.harness.CapturedOutput;
import cellophone.harness.Harness;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class SmoothTest {
  private static final int RATE = 48_000;
  private static final String AT_ONCE = "rise: 0, fall: 0, ";

  /** Feeds readings that far apart, each with a sensor's span, and plays for that long. */
  private static List<Values> smooth(
      String settings, double apart, double seconds, double[]... rows) {
    List<Values> frames = new ArrayList<>();
    Shape<Values> shape = Shape.values(rows[0].length);
    for (double[] row : rows) {
      Values frame = shape.newFrame();
      frame.set(row);
      frame.stamp(Math.round(frames.size() * apart * RATE), RATE / 50, false);
      frames.add(frame);
    }
    try (Harness harness = new Harness()) {
      harness.feed("raw", shape, frames);
      CapturedOutput out = harness.add("smooth", settings + ", in: raw").out();
      harness.play(seconds);
      return out.frames(Values.class);
    }
  }

  private static double[][] column(double... values) {
    return Arrays.stream(values).mapToObj(value -> new double[] {value}).toArray(double[][]::new);
  }

  private static double at(List<Values> frames, double seconds, int index) {
    return frames.stream()
        .filter(frame -> frame.time() <= Math.round(seconds * RATE))
        .reduce((earlier, later) -> later)
        .orElseThrow()
        .get(index);
  }

  @ParameterizedTest
  @ValueSource(ints = {10, 100, 1000})
  void eachValueRisesAndFallsByTheClockAfterItsLastFrameAndThenRests(int rate) {
    List<Values> frames =
        smooth(
            "rise: 100ms, fall: 0.5s, rate: " + rate,
            1,
            15,
            new double[] {0, 8},
            new double[] {2, 0});
    assertThat(at(frames, 1.1, 0)).isCloseTo(2 - 2 / Math.E, within(1e-9));
    assertThat(at(frames, 1.5, 1)).isCloseTo(8 / Math.E, within(1e-9));
    Values last = frames.get(frames.size() - 1);
    assertThat(last.array()).containsExactly(2, 0);
    assertThat(last.settled()).isTrue();
    assertThat(last.time()).isLessThan(14L * RATE);
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 4, 5, 63})
  void theMedianIsThatOfTheLastFrames(int count) {
    double[] readings = new SplittableRandom(count).doubles(200).toArray();
    List<Values> frames = smooth(AT_ONCE + "median: " + count, 0.02, 4, column(readings));
    for (int i = 0; i < readings.length; i++) {
      double[] window =
          IntStream.rangeClosed(i - count + 1, i)
              .mapToDouble(k -> readings[Math.max(0, k)])
              .sorted()
              .toArray();
      assertThat(frames.get(i).get(0)).isEqualTo((window[count / 2] + window[(count - 1) / 2]) / 2);
    }
  }

  @ParameterizedTest
  @ValueSource(doubles = {0.01, 0.1, 0.4})
  void dropoutsOfASlowSensorAreRemovedButALoneChangeGetsThrough(double apart) {
    List<Values> frames =
        smooth(AT_ONCE + "median: 5", apart, 6, column(9, 9, 9, 0, 0, 9, 9, 9, 0, 9, 9, 9, 4));
    assertThat(frames.stream().map(frame -> frame.get(0)).distinct()).containsExactly(9.0, 4.0);
    assertThat(at(frames, 12 * apart + 0.5, 0)).isEqualTo(4);
  }

  @Test
  void aDeadBandIgnoresJitter() {
    assertThat(smooth(AT_ONCE + "deadband: 0.1", 0.02, 0.09, column(0.5, 0.58, 0.42, 0.7, 0.65)))
        .map(frame -> frame.get(0))
        .containsExactly(0.5, 0.5, 0.5, 0.7, 0.7);
  }

  @Test
  void aPeakIsHeldBeforeItFalls() {
    List<Values> frames = smooth("rise: 0, hold: 1s, fall: 1s", 0.1, 3, column(0, 1, 0, 0, 0));
    assertThat(at(frames, 0.1, 0)).isEqualTo(1);
    assertThat(at(frames, 1.2, 0)).isEqualTo(1);
    assertThat(at(frames, 2.2, 0)).isCloseTo(1 / Math.E, within(1e-9));
  }
}
