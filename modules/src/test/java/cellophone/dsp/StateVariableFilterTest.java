package cellophone.dsp;

import static org.assertj.core.api.Assertions.assertThat;

import cellophone.dsp.StateVariableFilter.Mode;
import cellophone.testing.Sound;
import java.util.List;
import java.util.Random;
import java.util.function.IntSupplier;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;

class StateVariableFilterTest {
  private static final int LENGTH = 3000;
  private static final List<Mode> MODES = List.of(Mode.values());

  /** Noise through settings from all over their ranges, which change after uneven rests. */
  private static Sound filtered(long seed, boolean vector, IntSupplier cuts) {
    Random random = new Random(seed);
    float[] in = Sound.of(LENGTH, i -> random.nextDouble(-0.5, 0.5)).samples;
    float[] out = new float[LENGTH];
    StateVariableFilter filter = new StateVariableFilter(50, vector);
    for (int at = 0; at < LENGTH; ) {
      filter.configure(
          MODES.get(random.nextInt(MODES.size())),
          Math.pow(2, random.nextDouble(-15, 0)),
          0.05 * Math.pow(10, random.nextDouble(4)));
      int end = Math.min(LENGTH, at + random.nextInt(random.nextBoolean() ? 80 : 900));
      for (int length; at < end; at += length) {
        length = Math.min(end - at, cuts.getAsInt());
        filter.process(in, out, at, length);
      }
    }
    return new Sound(out);
  }

  @Property(tries = 20, seed = "1")
  void theVectorVersionAgreesWithThePlainOne(@ForAll long seed) {
    assertThat(filtered(seed, true, () -> 256).errorAgainst(filtered(seed, false, () -> 256)))
        .isLessThan(-120);
  }

  @Property(tries = 20, seed = "2")
  void theSoundDoesNotDependOnWhereItIsCut(@ForAll long seed, @ForAll boolean vector) {
    Random cuts = new Random(seed + 1);
    Sound whole = filtered(seed, vector, () -> LENGTH);
    assertThat(filtered(seed, vector, () -> cuts.nextInt(40)).samples).isEqualTo(whole.samples);
    assertThat(whole.peak()).isPositive();
  }

  @Test
  void itRecoversFromWhatIsNotANumber() {
    for (int bad = 0; bad < 40; bad++) {
      StateVariableFilter filter = new StateVariableFilter(1, true);
      filter.configure(Mode.LOWPASS, 0.1, 0.7);
      float[] in = Sound.of(200, i -> 1).samples;
      float[] out = new float[200];
      in[bad] = Float.NaN;
      filter.process(in, out, 0, 40);
      filter.process(in, out, 40, 160);
      assertThat(new Sound(out).cut(40 / 48_000.0, 200 / 48_000.0).peak()).isBetween(1.0, 1.1);
    }
  }
}
