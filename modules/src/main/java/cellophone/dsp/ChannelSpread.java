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

/** The {@code spread} parameter: lets each channel bleed into its neighbours round a ring. */
public final class ChannelSpread {
  private final Param spread;
  private final Supplier<Audio> dry;

  /** The share that goes to a channel so many places on. */
  private final SmoothedValue[] shares;

  private final double[] weights;

  public ChannelSpread(Setup setup, Shape<Audio> shape) {
    spread =
        setup.number(
            "spread", Range.SHARE, Unit.NONE, 0, "0 keeps the channels apart; 1 puts each on all.");
    dry = setup.scratch(shape.bytes(), shape::newFrame);
    shares =
        Stream.generate(() -> new SmoothedValue(setup))
            .limit(shape.channels())
            .toArray(SmoothedValue[]::new);
    weights = new double[shares.length];
  }

  /** Blurs the tick's stretch of the block, keeping its power. */
  public void apply(Audio block, Tick tick) {
    int channels = shares.length;
    if (channels == 1 || tick.length() == 0) {
      return;
    }
    aim();
    if (shares[0].isSettledAt(1)) {
      return;
    }
    int offset = tick.offset();
    for (int c = 0; c < channels; c++) {
      System.arraycopy(block.channel(c), offset, dry.get().channel(c), offset, tick.length());
      Arrays.fill(block.channel(c), offset, offset + tick.length(), 0);
    }
    for (int away = 0; away < channels; away++) {
      for (int c = 0; c < channels; c++) {
        shares[away].addScaled(
            dry.get().channel(c), block.channel((c + away) % channels), offset, tick.length());
      }
      shares[away].advance(tick.length());
    }
  }

  private void aim() {
    int channels = shares.length;
    double power = 0;
    for (int away = 0; away < channels; away++) {
      double weight =
          away == 0
              ? 1
              : 2 * away <= channels
                  ? weights[away - 1] * spread.value()
                  : weights[channels - away];
      weights[away] = weight < 1e-6 ? 0 : weight;
      power += weights[away] * weights[away];
    }
    for (int away = 0; away < channels; away++) {
      shares[away].setTarget(weights[away] / Math.sqrt(power));
    }
  }

  public void reset() {
    for (SmoothedValue share : shares) {
      share.reset();
    }
  }
}
