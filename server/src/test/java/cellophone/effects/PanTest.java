package cellophone.effects;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import cellophone.testing.Piece;
import cellophone.testing.Sound;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Random;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.DoubleRange;
import net.jqwik.api.constraints.IntRange;
import org.junit.jupiter.api.Test;

class PanTest {
  private static final String MODULES =
      "modules: {tone: {type: oscillator, waveform: sine, frequency: 480, gain: -6dB}, place: {type: pan, in: tone, %s}, out: {type: output, in: place}}\n";

  private static double[] powers(String speakers, String place) {
    try (Piece piece = Piece.of(MODULES.formatted(place) + speakers)) {
      piece.play(0.2);
      return IntStream.range(0, piece.engine.patch().audio().channels())
          .mapToDouble(c -> piece.sound(c).cut(0.1, 0.2).power() / 0.12559)
          .toArray();
    }
  }

  @Test
  void withoutSpeakersItGoesFromLeftToRight() {
    assertThat(powers("", "x: 0")).containsExactly(new double[] {1, 0}, within(1e-3));
    assertThat(powers("", "x: 0.25")).containsExactly(new double[] {0.9, 0.1}, within(2e-3));
    assertThat(powers("", "x: 0, spread: 1"))
        .containsExactly(new double[] {0.5, 0.5}, within(1e-3));
  }

  @Property(tries = 20, seed = "3")
  void amongAnySpeakersThePowerIsSteadyAndTheNearestIsLoudest(
      @ForAll @IntRange(min = 2, max = 64) int count,
      @ForAll @DoubleRange(max = 1) double x,
      @ForAll @DoubleRange(max = 1) double y) {
    Random random = new Random(count);
    List<List<Double>> speakers = new ArrayList<>(List.of(List.of(0.0, 0.0), List.of(10.0, 4.0)));
    while (speakers.size() < count) {
      speakers.add(List.of(10 * random.nextDouble(), 4 * random.nextDouble()));
    }
    double[] powers = powers("speakers: " + speakers, "x: " + x + ", y: " + y);
    assertThat(DoubleStream.of(powers).sum()).isCloseTo(1, within(1e-3));
    int nearest =
        IntStream.range(0, count)
            .boxed()
            .min(
                Comparator.comparing(
                    c ->
                        Math.hypot(
                            speakers.get(c).get(0) - 10 * x, speakers.get(c).get(1) - 4 * y)))
            .orElseThrow();
    assertThat(powers[nearest])
        .isCloseTo(DoubleStream.of(powers).max().orElseThrow(), within(1e-6));
  }

  @Test
  void eachSpeakerHasItsOwnGainAndDelayAndAJumpMakesNoClick() {
    try (Piece piece =
        Piece.of(
            MODULES.formatted("x: 0.5")
                + "speakers: [[0, 0], {at: [3, 4], gain: -6.0206dB, delay: 4ms}]")) {
      float[] left = piece.play(0.2).sound(0).samples;
      assertThat(
              piece
                  .sound(1)
                  .errorAgainst(Sound.of(left.length, i -> i < 192 ? 0 : left[i - 192] / 2)))
          .isLessThan(-100);
      assertThat(piece.send("/place/x", 0).play(0.2).sound(1).cut(0.1, 0.4).click())
          .isLessThan(-65);
    }
  }
}
