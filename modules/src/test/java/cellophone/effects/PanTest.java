package cellophone.effects;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import cellophone.api.Speaker;
import cellophone.harness.Harness;
import cellophone.harness.ModuleUnderTest;
import cellophone.testing.Sound;
import java.util.ArrayList;
import java.util.Collections;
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
  /** The power of a sine at -6 dB. */
  private static final double TONE_POWER = 0.12559;

  /** For each channel, its share of the tone's power. */
  private static double[] powers(Harness harness, String place) {
    ModuleUnderTest pan =
        harness
            .add("oscillator", "waveform: sine, frequency: 480, gain: -6dB")
            .into("pan", place)
            .play(0.2);
    return IntStream.range(0, pan.out().shape().channels())
        .mapToDouble(c -> Sound.of(pan, c).cut(0.1, 0.2).power() / TONE_POWER)
        .toArray();
  }

  @Test
  void withoutSpeakersItGoesFromLeftToRight() {
    assertThat(powers(new Harness(), "x: 0")).containsExactly(new double[] {1, 0}, within(1e-3));
    assertThat(powers(new Harness(), "x: 0.25"))
        .containsExactly(new double[] {0.9, 0.1}, within(2e-3));
    assertThat(powers(new Harness(), "x: 0, spread: 1"))
        .containsExactly(new double[] {0.5, 0.5}, within(1e-3));
  }

  @Property(tries = 20, seed = "3")
  void amongAnySpeakersThePowerIsSteadyAndTheNearestIsLoudest(
      @ForAll @IntRange(min = 2, max = 64) int count,
      @ForAll @DoubleRange(max = 1) double x,
      @ForAll @DoubleRange(max = 1) double y) {
    Random random = new Random(count);
    List<Speaker> speakers =
        new ArrayList<>(List.of(new Speaker(0, 0, 0, 0), new Speaker(10, 4, 0, 0)));
    while (speakers.size() < count) {
      speakers.add(new Speaker(10 * random.nextDouble(), 4 * random.nextDouble(), 0, 0));
    }
    double[] powers = powers(new Harness().speakers(speakers), "x: " + x + ", y: " + y);
    assertThat(DoubleStream.of(powers).sum()).isCloseTo(1, within(1e-3));
    Speaker nearest =
        Collections.min(
            speakers,
            Comparator.comparing(each -> Math.hypot(each.x() - 10 * x, each.y() - 4 * y)));
    assertThat(powers[speakers.indexOf(nearest)])
        .isCloseTo(DoubleStream.of(powers).max().orElseThrow(), within(1e-6));
  }
}
