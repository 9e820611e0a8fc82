package cellophone.dsp;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import cellophone.api.Audio;
import cellophone.api.Shape;
import cellophone.testing.Sound;
import java.util.Random;
import java.util.function.IntToDoubleFunction;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class ResamplerTest {
  /** Each channel is the signal, 1,000 frames further on than the one before. */
  private static Resampler.Source source(IntToDoubleFunction signal) {
    int[] next = {0};
    return (into, offset, count) -> {
      for (int c = 0; c < into.length; c++) {
        for (int i = 0; i < count; i++) {
          into[c][offset + i] = (float) signal.applyAsDouble(next[0] + i + 1000 * c);
        }
      }
      next[0] += count;
    };
  }

  private static IntToDoubleFunction noise(Random random) {
    double[] samples = random.doubles(9973, -0.5, 0.5).toArray();
    return i -> i < 0 ? 0 : samples[i % samples.length];
  }

  /** What comes of a sine of that many turns a source frame, once its onset has passed. */
  private static Sound resampledSine(double turns, double ratio) {
    Audio out = Shape.audio(1, 2400).newFrame();
    new Resampler(1, ratio)
        .play(source(i -> Math.sin(2 * Math.PI * turns * i)), ratio, out, 0, out.length());
    return new Sound(out.channel(0)).cut(0.025, 0.05);
  }

  @ParameterizedTest
  @ValueSource(doubles = {0.05, 0.5, 0.91875, 0.9999, 1.0001, 1.37, 2, 3.9, 15.5, 40})
  void aSineInThePassBandComesOutExactly(double ratio) {
    for (double share : new double[] {0.01, 0.3, 0.7, 0.85}) {
      double turns = share / 2 / Math.max(1, ratio);
      Sound exact = Sound.of(1200, i -> Math.sin(2 * Math.PI * turns * ratio * (1200 + i)));
      assertThat(resampledSine(turns, ratio).errorAgainst(exact)).as("%s", share).isLessThan(-97);
    }
  }

  @ParameterizedTest
  @ValueSource(doubles = {1.05, 1.37, 2, 3.9, 15.5})
  void aSineThatWouldAliasIs100DecibelsDown(double ratio) {
    for (double turns = 0.502 / ratio; turns < 0.5; turns *= 1.07) {
      assertThat(resampledSine(turns, ratio).level() + 3.01).as("%s", turns).isLessThan(-100);
    }
  }

  /** The kernel that recordings have always been played with, summed directly. */
  private static double windowedSinc(IntToDoubleFunction signal, double position, double ratio) {
    double stretch = Math.max(1, ratio);
    double sum = 0;
    for (int i = (int) Math.ceil(position - 44 * stretch); i < position + 44 * stretch; i++) {
      double x = (i - position) / stretch;
      double sinc = x == 0 ? 0.925 : Math.sin(0.925 * Math.PI * x) / (Math.PI * x);
      double window = bessel(10 * Math.sqrt(Math.max(0, 1 - x * x / (44 * 44)))) / bessel(10);
      sum += signal.applyAsDouble(i) * sinc * window / stretch;
    }
    return sum;
  }

  private static double bessel(double x) {
    double sum = 1;
    double term = 1;
    for (int k = 1; k < 30; k++) {
      term *= x * x / (4 * k * k);
      sum += term;
    }
    return sum;
  }

  @Property(tries = 12, seed = "1")
  void bothVersionsAreAWindowedSincAsTheRatioChanges(@ForAll Random random) {
    IntToDoubleFunction signal = noise(random);
    int channels = 1 + random.nextInt(4);
    Resampler[] versions = {new Resampler(channels, 8, true), new Resampler(channels, 8, false)};
    Resampler.Source[] sources = {source(signal), source(signal)};
    Audio[] outs = {Shape.audio(channels, 200).newFrame(), Shape.audio(channels, 200).newFrame()};
    double position = 0;
    for (int call = 0; call < 20; call++) {
      double ratio = Math.pow(2, random.nextDouble(-2, 3));
      int length = 1 + random.nextInt(random.nextBoolean() ? 3 : 190);
      for (int v = 0; v < 2; v++) {
        versions[v].play(sources[v], ratio, outs[v], 7, length);
      }
      for (int c = 0; c < channels; c++) {
        assertThat(outs[0].channel(c)).containsExactly(outs[1].channel(c), within(1e-6f));
      }
      int at = random.nextInt(length);
      assertThat((double) outs[0].channel(0)[7 + at])
          .isCloseTo(windowedSinc(signal, position + at * ratio, ratio), within(5e-6));
      position += length * ratio;
    }
  }

  @Property(tries = 10, seed = "2")
  void theSoundDoesNotDependOnWhereItIsCut(@ForAll Random random) {
    IntToDoubleFunction signal = noise(random);
    double ratio = Math.pow(2, random.nextDouble(-2, 2));
    Audio whole = Shape.audio(2, 3000).newFrame();
    Audio pieces = Shape.audio(2, 3000).newFrame();
    new Resampler(2, 4).play(source(signal), ratio, whole, 0, 3000);
    Resampler resampler = new Resampler(2, 4);
    Resampler.Source source = source(signal);
    for (int at = 0, length; at < 3000; at += length) {
      length = Math.min(3000 - at, random.nextInt(100));
      resampler.play(source, ratio, pieces, at, length);
    }
    assertThat(pieces.channel(1)).isEqualTo(whole.channel(1));
    assertThat(whole.peak(0, 3000)).isGreaterThan(0.1f);
  }
}
