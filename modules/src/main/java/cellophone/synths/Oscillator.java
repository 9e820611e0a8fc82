package cellophone.synths;

import cellophone.api.Audio;
import cellophone.api.KeepsPlace;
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
import org.jspecify.annotations.Nullable;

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

  private static final class OscillatorProcessor extends AudioProcessor implements KeepsPlace {
    /** While the pitch glides, the tables are chosen again after this many samples. */
    private static final int GLIDE_CHUNK = 16;

    /** The most by which the pitch bends to reach a restored phase: half a turn in 50 ms. */
    private static final double BEND_HERTZ = 10;

    private static final Wavetables.Waveform[] WAVEFORMS = Wavetables.Waveform.values();

    private final int sampleRate;
    private final Supplier<Wavetables.Waveform> waveform;
    private final Param frequency;
    private final Supplier<Wavetables> tables;
    private final Supplier<float[]> scratch;
    private final LongState phase;
    private final SmoothedValue increment;
    private final Supplier<double[]> savedIncrement;

    /** The phase of the sound. It differs from {@link #phase} for a moment after a restore. */
    private long heard;

    private boolean sounding;

    /** One gain for each waveform, so that a change of waveform is a crossfade. */
    private final SmoothedValue[] gains;

    /** The one waveform that sounds; null during a crossfade. */
    private Wavetables.@Nullable Waveform alone;

    private double highestIncrement = Double.NaN;
    private double tableIndex;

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
      savedIncrement = setup.state("increment", double[].class, SmoothedValue.SAVED_LENGTH);
      gains =
          Stream.generate(() -> new SmoothedValue(setup))
              .limit(WAVEFORMS.length)
              .toArray(SmoothedValue[]::new);
    }

    @Override
    protected void render(Audio block, Tick tick) {
      heard = sounding ? heard : phase.get();
      sounding = true;
      increment.setTarget(frequency.value() / sampleRate);
      for (int at = tick.offset(), end = at + tick.length(), length; at < end; at += length) {
        length = chunk(end - at);
        double from = increment.value();
        double wanted = (phase.get() - heard) * 0x1p-64 / length;
        double bend = Math.copySign(Math.min(Math.abs(wanted), BEND_HERTZ / sampleRate), wanted);
        advance(length);
        write(block.channel(0), at, length, from + bend, increment.value() + bend);
        heard =
            bend == wanted
                ? phase.get()
                : heard + Wavetables.advance(length, from + bend, increment.value() + bend);
      }
    }

    private int chunk(int left) {
      return increment.isMoving() ? Math.min(left, GLIDE_CHUNK) : left;
    }

    private void advance(long length) {
      double from = increment.value();
      increment.advance((int) Math.min(length, Integer.MAX_VALUE));
      phase.add(Wavetables.advance(length, from, increment.value()));
      increment.save(savedIncrement.get());
    }

    private void write(float[] out, int at, int length, double from, double to) {
      if (Math.max(from, to) != highestIncrement) {
        highestIncrement = Math.max(from, to);
        tableIndex = Wavetables.tableIndex(highestIncrement);
      }
      Wavetables.Waveform wanted = waveform.get();
      if (wanted == alone) {
        tables.get().write(wanted, out, at, length, heard, from, to, tableIndex);
        return;
      }
      Arrays.fill(out, at, at + length, 0);
      alone = wanted;
      for (int w = 0; w < gains.length; w++) {
        gains[w].setTarget(WAVEFORMS[w] == wanted ? 1 : 0);
        if (!gains[w].isSettledAt(0)) {
          tables.get().write(WAVEFORMS[w], scratch.get(), at, length, heard, from, to, tableIndex);
          gains[w].addScaled(scratch.get(), out, at, length);
          gains[w].advance(length);
        }
        alone = gains[w].isMoving() ? null : alone;
      }
    }

    @Override
    public void skip(Tick tick) {
      sounding = false;
      increment.setTarget(frequency.value() / sampleRate);
      for (int left = tick.length(), length; left > 0; left -= length) {
        length = chunk(left);
        advance(length);
      }
    }

    @Override
    public void restored(long samplesAgo) {
      increment.load(savedIncrement.get());
      advance(samplesAgo);
    }

    @Override
    protected void onReset() {
      sounding = false;
      alone = null;
      increment.reset();
      for (SmoothedValue gain : gains) {
        gain.reset();
      }
    }
  }
}
