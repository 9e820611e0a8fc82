package cellophone.picture;

import static org.assertj.core.api.Assertions.assertThat;

import cellophone.colour.Colours;
import java.util.Arrays;
import java.util.Random;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;

class ShadesTest {
  @Property(tries = 10)
  void theStepsAreThePlainMixesAfterEachChange(@ForAll Random random) {
    double[] look = random.ints(Look.SIZE, 0, 1 << 24).asDoubleStream().toArray();
    Shades shades = new Shades();
    for (double brightness : new double[] {1, 1, random.nextDouble(), 0}) {
      look[Look.COLOURS + Look.LEVELS - 1] = random.nextInt(1 << 24);
      shades.update(look, brightness / 2);
      shades.update(look, brightness);
      look[Look.COLOURS + random.nextInt(Look.LEVELS)] = random.nextInt(1 << 24);
      shades.update(look, brightness);
      int[] plain = new int[(Look.LEVELS - 1) * Shades.STEPS + 1];
      for (int step = 0; step < plain.length; step++) {
        int below = Math.min(Look.LEVELS - 2, step / Shades.STEPS);
        int from = (int) look[Look.COLOURS + below];
        int to = (int) look[Look.COLOURS + below + 1];
        double share = (double) step / Shades.STEPS - below;
        plain[step] = Colours.mix(0, Colours.mix(from, to, share), brightness);
      }
      assertThat(Arrays.copyOf(shades.colours, plain.length)).isEqualTo(plain);
    }
  }
}
