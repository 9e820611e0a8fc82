package cellophone.dsp;

import cellophone.api.Audio;
import cellophone.api.Param;
import cellophone.api.Range;
import cellophone.api.Setup;
import cellophone.api.Shape;
import cellophone.api.Tick;
import cellophone.api.Unit;
import java.util.Arrays;
import java.util.function.Supplier;
import java.util.stream.Stream;

/**
 * The {@code spread} parameter: mixes each channel into its neighbours, with the channels taken as
 * a circle.
 */
public final class ChannelSpread {
  private final Param spread;
  private final Supplier<Audio> dry;

  /** By distance: the gain from a channel to the one that many places after it. */
  private final SmoothedValue[] gains;

  private final double[] weights;
  private double lastSpread = Double.NaN;

  public ChannelSpread(Setup setup, Shape<Audio> shape) {
    spread =
        setup.number(
            "spread", Range.SHARE, Unit.NONE, 0, "0 keeps the channels apart; 1 puts each on all.");
    dry = setup.scratch(shape.bytes(), shape::newFrame);
    gains =
        Stream.generate(() -> new SmoothedValue(setup))
            .limit(shape.channels())
            .toArray(SmoothedValue[]::new);
    weights = new double[gains.length];
  }

  /** Spreads the tick's samples of the block, at constant power. */
  public void apply(Audio block, Tick tick) {
    int channels = gains.length;
    if (channels == 1 || tick.length() == 0) {
      return;
    }
    updateGains();
    if (gains[0].isSettledAt(1)) {
      return;
    }
    int offset = tick.offset();
    for (int c = 0; c < channels; c++) {
      System.arraycopy(block.channel(c), offset, dry.get().channel(c), offset, tick.length());
      Arrays.fill(block.channel(c), offset, offset + tick.length(), 0);
    }
    int distance = 0;
    for (; distance + 4 <= channels && areAtRest(distance); distance += 4) {
      for (int c = 0; c < channels; c++) {
        addFour(distance, block, c, offset, offset + tick.length());
      }
    }
    for (; distance < channels; distance++) {
      for (int c = 0; c < channels; c++) {
        gains[distance].addScaled(
            dry.get().channel(c), block.channel((c + distance) % channels), offset, tick.length());
      }
      gains[distance].advance(tick.length());
    }
  }

  /** Whether the four gains from that distance on are steady, and not all silent. */
  private boolean areAtRest(int distance) {
    boolean silent = true;
    for (int d = distance; d < distance + 4; d++) {
      if (gains[d].isMoving()) {
        return false;
      }
      silent &= gains[d].value() == 0;
    }
    return !silent;
  }

  /** Adds what a channel gets from four distances in one pass, with the same bits as in four. */
  private void addFour(int distance, Audio block, int channel, int from, int to) {
    int count = gains.length;
    int nearest = channel - distance + count;
    float[] a = dry.get().channel(nearest % count);
    float[] b = dry.get().channel((nearest - 1) % count);
    float[] c = dry.get().channel((nearest - 2) % count);
    float[] d = dry.get().channel((nearest - 3) % count);
    float ofA = (float) gains[distance].value();
    float ofB = (float) gains[distance + 1].value();
    float ofC = (float) gains[distance + 2].value();
    float ofD = (float) gains[distance + 3].value();
    float[] out = block.channel(channel);
    for (int i = from; i < to; i++) {
      out[i] = out[i] + a[i] * ofA + b[i] * ofB + c[i] * ofC + d[i] * ofD;
    }
  }

  private void updateGains() {
    if (spread.value() == lastSpread) {
      return;
    }
    lastSpread = spread.value();
    int channels = gains.length;
    double power = 0;
    for (int distance = 0; distance < channels; distance++) {
      double weight =
          distance == 0
              ? 1
              : 2 * distance <= channels
                  ? weights[distance - 1] * spread.value()
                  : weights[channels - distance];
      weights[distance] = weight < 1e-6 ? 0 : weight;
      power += weights[distance] * weights[distance];
    }
    for (int distance = 0; distance < channels; distance++) {
      gains[distance].setTarget(weights[distance] / Math.sqrt(power));
    }
  }

  public void reset() {
    lastSpread = Double.NaN;
    for (SmoothedValue gain : gains) {
      gain.reset();
    }
  }
}
