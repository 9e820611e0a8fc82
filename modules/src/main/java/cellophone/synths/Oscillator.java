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
    /** While the pitch glides, the tables are chosen again after this many samples. */
    private static final int GLIDE_CHUNK = 16;

    private static final Wavetables.Waveform[] WAVEFORMS = Wavetables.Waveform.values();

    private final int sampleRate;
    private final Supplier<Wavetables.Waveform> waveform;
    private final Param frequency;
    private final Supplier<Wavetables> tables;
    private final Supplier<float[]> scratch;
    private final LongState phase;
    private final SmoothedValue increment;

    /** One gain for each waveform, so that a change of waveform is a crossfade. */
    private final SmoothedValue[] gains;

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
      scratch = setup.scratch(4L * block, () -> new float[block]);
      phase = setup.longState("phase");
      increment = new SmoothedValue(setup);
      gains =
          Stream.generate(() -> new SmoothedValue(setup))
              .limit(WAVEFORMS.length)
              .toArray(SmoothedValue[]::new);
    }

    @Override
    protected void render(Audio block, Tick tick) {
      block.clear(tick.offset(), tick.length());
      increment.setTarget(frequency.value() / sampleRate);
      for (int at = tick.offset(), end = at + tick.length(); at < end; ) {
        int length = Math.min(end - at, increment.isMoving() ? GLIDE_CHUNK : end);
        double from = increment.value();
        increment.advance(length);
        long start = phase.get();
        for (int w = 0; w < gains.length; w++) {
          gains[w].setTarget(WAVEFORMS[w] == waveform.get() ? 1 : 0);
          if (gains[w].isSettledAt(1)) {
            phase.set(
                tables
                    .get()
                    .add(
                        WAVEFORMS[w],
                        block.channel(0),
                        at,
                        length,
                        start,
                        from,
                        increment.value(),
                        1));
          } else if (!gains[w].isSettledAt(0)) {
            Arrays.fill(scratch.get(), at, at + length, 0);
            phase.set(
                tables
                    .get()
                    .add(
                        WAVEFORMS[w],
                        scratch.get(),
                        at,
                        length,
                        start,
                        from,
                        increment.value(),
                        1));
            gains[w].addScaled(scratch.get(), block.channel(0), at, length);
            gains[w].advance(length);
          }
        }
        at += length;
      }
    }

    @Override
    protected void onReset() {
      increment.reset();
      for (SmoothedValue gain : gains) {
        gain.reset();
      }
    }
  }
}
