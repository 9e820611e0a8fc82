package cellophone.effects;

import cellophone.api.Audio;
import cellophone.api.In;
import cellophone.api.Limits;
import cellophone.api.Param;
import cellophone.api.Range;
import cellophone.api.Setup;
import cellophone.api.Tick;
import cellophone.api.Types;
import cellophone.api.Unit;
import cellophone.dsp.ExactMath;
import cellophone.dsp.SmoothedValue;

/** An effect's {@code mix}: its input and its own sound, at steady power. */
final class DryWet {
  private final Param mix;
  private final SmoothedValue dryGain;
  private final SmoothedValue wetGain;

  DryWet(Setup setup, String help) {
    mix = setup.number("mix", Range.SHARE, Unit.NONE, 0.3, help);
    dryGain = new SmoothedValue(setup);
    wetGain = new SmoothedValue(setup);
  }

  /** Declares {@code channels}, round which the input's are dealt. */
  static int declareChannels(Setup setup, In<Audio> in) {
    int channels =
        setup.fixed(
            "channels",
            Types.whole(1, Limits.CHANNELS),
            Math.max(2, in.shape().channels()),
            "Of the output. By default two, or the input's if it has more.");
    if (channels < in.shape().channels()) {
      setup.refuse("channels", "the input has " + in.shape().channels());
    }
    return channels;
  }

  /** Mixes the dry sound into the block, which holds the wet. */
  void apply(Audio dry, Audio block, Tick tick) {
    dryGain.setTarget(ExactMath.sinTurns((1 - mix.value()) / 4));
    wetGain.setTarget(ExactMath.sinTurns(mix.value() / 4));
    for (int c = 0; c < block.channels(); c++) {
      wetGain.scale(block.channel(c), tick.offset(), tick.length());
      dryGain.addScaled(
          dry.channel(c % dry.channels()), block.channel(c), tick.offset(), tick.length());
    }
    dryGain.advance(tick.length());
    wetGain.advance(tick.length());
  }

  void reset() {
    dryGain.reset();
    wetGain.reset();
  }
}
