package cellophone.dsp;

import cellophone.api.Audio;
import cellophone.api.Partials;
import cellophone.api.Setup;
import cellophone.simd.Simd;
import java.util.Arrays;
import java.util.function.Supplier;
import java.util.stream.IntStream;

/**
 * Plays frames of partials, dealt round some channels. Time is cut into legs, over which levels and
 * frequencies move in straight lines. At the start of each leg, every partial is given to the
 * kernel that is cheaper for it. Both are exact, so the handover cannot be heard.
 */
public final class SineBank {
  /** The steady partials on one channel from which a transform beats oscillators. */
  private static final int MANY = Simd.ON ? 96 : 12;

  private static final int SHORTEST_LEG = 32;
  private static final int HOLD = 1 << 16;

  /** The partials that one kernel plays on one channel, and the samples it has made ahead. */
  private final class Share {
    final SineKernel kernel;
    final int[] listed;
    final float[] ahead;
    int count;
    int start;
    int end;

    Share(SineKernel kernel, int capacity) {
      this.kernel = kernel;
      listed = new int[capacity];
      ahead = new float[kernel.maxChunkLength()];
    }

    void addTo(float[] out, int offset, int length) {
      for (int done = 0; count > 0 && done < length; ) {
        if (at + done >= end) {
          start = at + done;
          end = start + kernel.chunkLength(leg - start);
          kernel.render(sines, listed, count, start, end - start, ahead);
        }
        int from = at + done - start;
        int samples = Math.min(length - done, end - start - from);
        for (int i = 0; i < samples; i++) {
          out[offset + done + i] += ahead[from + i];
        }
        done += samples;
      }
    }
  }

  private final int sampleRate;
  private final SineState sines;
  // Where each partial is heading.
  private final double[] steps;
  private final double[] levels;
  private final double[] offsets;

  /** The extra step that brings a partial to a new phase offset during this leg. */
  private final double[] turning;

  private final Share[] oscillating;
  private final Share[] transformed;
  private int at;
  private int leg = HOLD;
  private boolean ending;
  private boolean turns;

  public SineBank(int partials, int channels, int sampleRate) {
    this.sampleRate = sampleRate;
    sines = new SineState(partials);
    steps = new double[partials];
    levels = new double[partials];
    offsets = new double[partials];
    turning = new double[partials];
    int each = (partials + channels - 1) / channels;
    oscillating = shares(new OscillatorKernel(), channels, each);
    transformed = each >= MANY ? shares(new InverseFftKernel(), channels, each) : new Share[0];
  }

  /** Declares a bank, with its memory and the kernels to warm. */
  public static Supplier<SineBank> declare(Setup setup, int partials, int channels) {
    setup.warmUp("oscillators", OscillatorKernel::exercise);
    boolean transforms = (partials + channels - 1) / channels >= MANY;
    if (transforms) {
      setup.warmUp("inverse FFT", InverseFftKernel::exercise);
    }
    long bytes = 80L * partials + 2048L * channels + (transforms ? 8192L * (channels + 13) : 0);
    int sampleRate = setup.sampleRate();
    return setup.scratch(bytes, () -> new SineBank(partials, channels, sampleRate));
  }

  private Share[] shares(SineKernel kernel, int channels, int capacity) {
    return IntStream.range(0, channels)
        .mapToObj(c -> new Share(kernel, capacity))
        .toArray(Share[]::new);
  }

  /** Heads for the frame from wherever the sound is now. */
  public void setTargets(Partials frame) {
    stop();
    int span = Math.max(SHORTEST_LEG, frame.span());
    double perSample = 1.0 / sampleRate;
    for (int i = 0; i < steps.length; i++) {
      double step = Math.abs(frame.frequencies()[i]) * perSample;
      double level = frame.amplitudes()[i];
      double offset = frame.phases()[i] * (0.5 / Math.PI);
      if (!Double.isFinite(step + level + offset)) {
        levels[i] = 0;
        continue;
      }
      steps[i] = step < 1000 ? step : 1000;
      levels[i] = Math.abs(level) < 1e-12 ? 0 : level;
      if (sines.level[i] == 0) {
        // Nothing is sounding that could click, and a partial should not swoop in from elsewhere.
        sines.increment[i] = steps[i];
        sines.phase[i] += offset - offsets[i];
      } else if (offset != offsets[i]) {
        double turn = offset - offsets[i];
        turning[i] = (turn - Math.rint(turn)) / span;
        turns = true;
      }
      offsets[i] = offset;
    }
    ending = frame.last();
    begin(span);
  }

  /** Writes a stretch of each channel. */
  public void play(Audio out, int offset, int length) {
    for (int done = 0; done < length; ) {
      if (at == leg) {
        stop();
        if (ending) {
          Arrays.fill(levels, 0);
        }
        begin(ending ? sampleRate / 20 : HOLD);
        ending = false;
      }
      int samples = Math.min(length - done, leg - at);
      for (int c = 0; c < oscillating.length; c++) {
        Arrays.fill(out.channel(c), offset + done, offset + done + samples, 0);
        oscillating[c].addTo(out.channel(c), offset + done, samples);
        if (transformed.length > 0) {
          transformed[c].addTo(out.channel(c), offset + done, samples);
        }
      }
      at += samples;
      done += samples;
    }
  }

  /** Falls silent at once. */
  public void reset() {
    stop();
    Arrays.fill(levels, 0);
    Arrays.fill(offsets, 0);
    Arrays.fill(sines.level, 0);
    Arrays.fill(sines.phase, 0);
    ending = false;
    begin(HOLD);
  }

  /** Ends the leg at this sample. */
  private void stop() {
    sines.advance(at);
    for (int i = 0; turns && i < steps.length; i++) {
      sines.increment[i] -= turning[i];
      offsets[i] -= turning[i] * (leg - at);
      turning[i] = 0;
    }
    turns = false;
    if (at == leg) {
      System.arraycopy(steps, 0, sines.increment, 0, steps.length);
      System.arraycopy(levels, 0, sines.level, 0, levels.length);
    }
  }

  private void begin(int length) {
    at = 0;
    leg = length;
    double perSample = 1.0 / length;
    for (int i = 0; i < steps.length; i++) {
      sines.incrementSlope[i] = (steps[i] - sines.increment[i]) * perSample;
      sines.levelSlope[i] = (levels[i] - sines.level[i]) * perSample;
      sines.increment[i] += turning[i];
    }
    for (int c = 0; c < oscillating.length; c++) {
      deal(c);
    }
  }

  private void deal(int channel) {
    Share gliding = oscillating[channel];
    Share steady = transformed.length > 0 ? transformed[channel] : gliding;
    gliding.count = 0;
    gliding.end = 0;
    steady.count = 0;
    steady.end = 0;
    for (int i = channel; i < steps.length; i += oscillating.length) {
      if (sines.level[i] != 0 || levels[i] != 0) {
        Share share = sines.incrementSlope[i] == 0 && sines.increment[i] >= 0 ? steady : gliding;
        share.listed[share.count++] = i;
      }
    }
    if (transformed.length > 0 && steady.count < MANY) {
      System.arraycopy(steady.listed, 0, gliding.listed, gliding.count, steady.count);
      gliding.count += steady.count;
      steady.count = 0;
    }
  }
}
