package cellophone.synths;

import cellophone.api.Audio;
import cellophone.api.LongState;
import cellophone.api.ModuleType;
import cellophone.api.Param;
import cellophone.api.Processor;
import cellophone.api.Range;
import cellophone.api.Setup;
import cellophone.api.Tick;
import cellophone.api.Types;
import cellophone.api.Unit;
import cellophone.dsp.AudioProcessor;
import cellophone.dsp.SmoothedValue;
import cellophone.dsp.Wavetables;
import java.util.Arrays;
import java.util.function.Supplier;
import java.util.stream.Stream;

/** One classic waveform. */
public final class Oscillator implements ModuleType {
  /** Made by the service loader. */
  public Oscillator() {}

  @Override
  public String name() {
    return "oscillator";
  }

  @Override
  public String help() {
    return "One classic waveform, without aliasing.";
  }

  @Override
  public Processor declare(Setup setup) {
    return new OscillatorProcessor(setup);
  }

  private static final class OscillatorProcessor extends AudioProcessor {
    /** A gliding pitch picks its tables anew after so many samples. */
    private static final int STRETCH = 16;

    private static final Wavetables.Waveform[] WAVEFORMS = Wavetables.Waveform.values();

    private final int sampleRate;
    private final Supplier<Wavetables.Waveform> waveform;
    private final Param frequency;
    private final Supplier<Wavetables> tables;
    private final Supplier<float[]> one;
    private final LongState phase;
    private final SmoothedValue step;

    /** A change of waveform is a crossfade. */
    private final SmoothedValue[] shares;

    OscillatorProcessor(Setup setup) {
      super(setup, 1, -18);
      sampleRate = setup.sampleRate();
      waveform =
          setup.live(
              "waveform",
              Types.choice(Wavetables.Waveform.class),
              Wavetables.Waveform.SAW,
              "The pulse is an eighth of the period.");
      frequency =
          setup.number(
              "frequency",
              Range.log(20, 5000).allowing(0.01, 96_000),
              Unit.HERTZ,
              110,
              "Its pitch.");
      tables = Wavetables.declare(setup);
      int block = setup.blockSize();
      one = setup.scratch(4L * block, () -> new float[block]);
      phase = setup.longState("phase");
      step = new SmoothedValue(setup);
      shares =
          Stream.generate(() -> new SmoothedValue(setup))
              .limit(WAVEFORMS.length)
              .toArray(SmoothedValue[]::new);
    }

    @Override
    protected void render(Audio block, Tick tick) {
      block.clear(tick.offset(), tick.length());
      step.setTarget(frequency.value() / sampleRate);
      for (int at = tick.offset(), end = at + tick.length(); at < end; ) {
        int length = Math.min(end - at, step.isMoving() ? STRETCH : end);
        double from = step.value();
        step.advance(length);
        long start = phase.get();
        for (int w = 0; w < shares.length; w++) {
          shares[w].setTarget(WAVEFORMS[w] == waveform.get() ? 1 : 0);
          if (shares[w].isSettledAt(1)) {
            phase.set(
                tables
                    .get()
                    .add(WAVEFORMS[w], block.channel(0), at, length, start, from, step.value(), 1));
          } else if (!shares[w].isSettledAt(0)) {
            Arrays.fill(one.get(), at, at + length, 0);
            phase.set(
                tables
                    .get()
                    .add(WAVEFORMS[w], one.get(), at, length, start, from, step.value(), 1));
            shares[w].addScaled(one.get(), block.channel(0), at, length);
            shares[w].advance(length);
          }
        }
        at += length;
      }
    }

    @Override
    protected void onReset() {
      step.reset();
      for (SmoothedValue share : shares) {
        share.reset();
      }
    }
  }
}
