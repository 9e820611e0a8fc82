package cellophone.picture;

import cellophone.colour.Colours;
import java.util.Arrays;

/** The colours of a look's levels and of the steps between them, as they are drawn. */
final class Shades {
  /** Steps to a level. */
  static final int STEPS = 16;

  private static final int TOP = (Look.LEVELS - 1) * STEPS;

  /** By step. Its length lets a mask take the place of a bounds check. */
  final int[] colours = new int[Look.LEVELS * STEPS];

  // What the colours were made of. They are asked for with each picture, and often stay.
  private final double[] levels = new double[Look.LEVELS];
  private double madeAt = Double.NaN;

  /** Each value of a channel, at that brightness. */
  private final int[] dimmed = new int[256];

  void update(double[] look, double brightness) {
    if (brightness == madeAt
        && Arrays.equals(look, Look.COLOURS, Look.COLOURS + Look.LEVELS, levels, 0, Look.LEVELS)) {
      return;
    }
    madeAt = brightness;
    System.arraycopy(look, Look.COLOURS, levels, 0, Look.LEVELS);
    Arrays.setAll(dimmed, channel -> Colours.mix(0, channel, brightness));
    for (int level = 0; level < Look.LEVELS - 1; level++) {
      long from = spread((int) levels[level]);
      long to = spread((int) levels[level + 1]);
      for (int step = 0; step < STEPS; step++) {
        colours[level * STEPS + step] =
            dim(gather((from * (STEPS - step) + to * step) * (WHOLE / STEPS)));
      }
    }
    colours[TOP] = dim((int) levels[Look.LEVELS - 1]);
  }

  private int dim(int colour) {
    return dimmed[colour >> 16 & 0xFF] << 16
        | dimmed[colour >> 8 & 0xFF] << 8
        | dimmed[colour & 0xFF];
  }

  /** Spreads a colour's channels 21 bits apart, so that one multiplication scales all three. */
  static long spread(int colour) {
    return (colour & 0xFF) | (colour & 0xFF00L) << 13 | (colour & 0xFF0000L) << 26;
  }

  /** The weight of a whole colour in {@link #gather}. */
  static final int WHOLE = 1 << 12;

  /** The colour of a sum of spread colours whose weights add up to {@link #WHOLE}. */
  static int gather(long sum) {
    long rounded = sum + spread(0x010101) * (WHOLE / 2);
    return (int) ((rounded >> 12 & 0xFF) | (rounded >> 25 & 0xFF00) | (rounded >> 38 & 0xFF0000));
  }

  static int mix(int from, int to, int weight) {
    return gather(spread(from) * (WHOLE - weight) + spread(to) * weight);
  }
}
