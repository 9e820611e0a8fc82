package cellophone.effects;

import cellophone.api.Audio;
import cellophone.api.In;
import cellophone.api.ModuleType;
import cellophone.api.NumberType;
import cellophone.api.Param;
import cellophone.api.Processor;
import cellophone.api.Range;
import cellophone.api.Setup;
import cellophone.api.Tick;
import cellophone.api.Unit;
import cellophone.dsp.AudioProcessor;
import cellophone.dsp.FeedbackDelayNetwork;
import java.util.function.Supplier;

/** A reverb made from a feedback delay network. */
public final class Reverb implements ModuleType {
  /** Made by the service loader. */
  public Reverb() {}

  @Override
  public String name() {
    return "reverb";
  }

  @Override
  public String help() {
    return "A room, from a feedback delay network. Each channel gets a tail of its own.";
  }

  @Override
  public Processor declare(Setup setup) {
    In<Audio> in = setup.input("in", Audio.class, "The sound.");
    return new ReverbProcessor(setup, in, DryWet.declareChannels(setup, in));
  }

  private static final class ReverbProcessor extends AudioProcessor {
    private static final float SILENCE = 1e-8f;

    /** While the decay or the damping moves, it takes a step after this many samples. */
    private static final int STEP = 32;

    private final In<Audio> in;
    private final Param decay;
    private final Param damping;
    private final DryWet dryWet;
    private final Supplier<FeedbackDelayNetwork> network;
    private double currentDecay;
    private double currentDamping;

    /** After this many more samples of silence the network is skipped, and costs nothing. */
    private long samplesUntilIdle;

    ReverbProcessor(Setup setup, In<Audio> in, int channels) {
      super(setup, channels, in.shape().names(), 0);
      this.in = in;
      double size =
          setup.fixed(
              "size",
              new NumberType(Range.log(0.2, 4), Unit.NONE),
              1.0,
              "1 is a hall, and 0.3 a room.");
      decay =
          setup.number(
              "decay",
              Range.log(0.1, 30).allowing(0.05, 600),
              Unit.SECONDS,
              3,
              "The time in which the tail falls by 60 dB.");
      damping =
          setup.number(
              "damping",
              Range.log(500, 20_000),
              Unit.HERTZ,
              5000,
              "The frequency that dies in half that time.");
      dryWet = new DryWet(setup, "0 is only the sound itself, and 1 only the room.");
      int sampleRate = setup.sampleRate();
      network =
          setup.scratch(
              (long) (5 * (size + 0.1) * sampleRate) + 20_000,
              () -> new FeedbackDelayNetwork(sampleRate, size));
    }

    @Override
    protected void render(Audio block, Tick tick) {
      int offset = tick.offset();
      int length = tick.length();
      if (samplesUntilIdle > 0 || isAudible(in.frame(), offset, length)) {
        renderWet(block, offset, length);
        samplesUntilIdle =
            isAudible(block, offset, length) || isAudible(in.frame(), offset, length)
                ? network.get().longestDelay()
                : samplesUntilIdle - length;
        if (samplesUntilIdle <= 0 || !network.get().isFinite()) {
          network.get().clear();
        }
      } else {
        block.clear(offset, length);
      }
      dryWet.apply(in.frame(), block, tick);
    }

    private static boolean isAudible(Audio sound, int offset, int length) {
      for (int c = 0; c < sound.channels(); c++) {
        float[] samples = sound.channel(c);
        for (int i = offset; i < offset + length; i++) {
          if (Math.abs(samples[i]) > SILENCE) {
            return true;
          }
        }
      }
      return false;
    }

    private void renderWet(Audio block, int offset, int length) {
      int at = offset;
      int end = offset + length;
      while (at < end && (decay.value() != currentDecay || damping.value() != currentDamping)) {
        currentDecay = approach(currentDecay, decay.value());
        currentDamping = approach(currentDamping, damping.value());
        network.get().setDecay(currentDecay, currentDamping);
        int count = Math.min(STEP, end - at);
        network.get().process(in.frame(), block, at, count);
        at += count;
      }
      network.get().process(in.frame(), block, at, end - at);
    }

    /** Moves towards the target in steps that are too small to hear. */
    private static double approach(double now, double target) {
      return now == 0 ? target : Math.max(now / 1.003, Math.min(now * 1.003, target));
    }

    @Override
    protected void onReset() {
      if (samplesUntilIdle > 0) {
        network.get().clear();
      }
      samplesUntilIdle = 0;
      currentDecay = 0;
      currentDamping = 0;
      dryWet.reset();
    }
  }
}
