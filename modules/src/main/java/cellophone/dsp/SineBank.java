package cellophone.dsp;

import cellophone.api.Audio;
import cellophone.api.Partials;
import cellophone.api.Setup;
import cellophone.simd.Simd;
import java.util.Arrays;
import java.util.function.Supplier;
import java.util.stream.IntStream;

/**
 * Plays frames of partials, assigned to the channels in rotation.
 *
 * <p>Time is cut into segments, over which levels and frequencies change linearly. At the start of
 * a segment, each partial is assigned to the kernel that is cheaper for it. Both kernels are exact,
 * so a change of kernel is inaudible.
 */
public final class SineBank {
  /** From this many steady partials on a channel, the inverse FFT is faster than oscillators. */
  private static final int FFT_THRESHOLD = Simd.ON ? 96 : 12;

  private static final int MIN_SEGMENT = 32;
  private static final int HOLD_SEGMENT = 1 << 16;

  /**
   * The partials that one kernel plays on one channel, and the chunk that it has rendered ahead.
   */
  private final class Group {
    final SineKernel kernel;
    final int[] indices;
    final float[] rendered;
    int count;
    int start;
    int end;

    Group(SineKernel kernel, int capacity) {
      this.kernel = kernel;
      indices = new int[capacity];
      rendered = new float[kernel.maxChunkLength()];
    }

    /** Begins a segment with that many of the indices. */
    void begin(int partials) {
      count = partials;
      end = 0;
    }

    /** Overwrites or adds to a range, unless the group is empty. */
    void play(float[] out, int offset, int length, boolean adds) {
      for (int done = 0; count > 0 && done < length; ) {
        if (position + done >= end) {
          start = position + done;
          end = start + kernel.chunkLength(segmentLength - start);
          kernel.render(sines, indices, count, start, end - start, rendered);
        }
        int from = position + done - start;
        int samples = Math.min(length - done, end - start - from);
        if (adds) {
          for (int i = 0; i < samples; i++) {
            out[offset + done + i] += rendered[from + i];
          }
        } else {
          System.arraycopy(rendered, from, out, offset + done, samples);
        }
        done += samples;
      }
    }
  }

  private final int sampleRate;
  private final SineState sines;
  // Each partial's values at the end of the segment.
  private final double[] targetIncrements;
  private final double[] targetLevels;
  private final double[] phaseOffsets;

  /** The extra increment that brings a partial to a new phase offset during this segment. */
  private final double[] phaseCorrections;

  private final Group[] oscillatorGroups;
  private final Group[] fftGroups;
  private int position;
  private int segmentLength = HOLD_SEGMENT;
  private boolean ending;
  private boolean correctingPhases;

  public SineBank(int partials, int channels, int sampleRate) {
    this.sampleRate = sampleRate;
    sines = new SineState(partials);
    targetIncrements = new double[partials];
    targetLevels = new double[partials];
    phaseOffsets = new double[partials];
    phaseCorrections = new double[partials];
    int each = (partials + channels - 1) / channels;
    oscillatorGroups = groups(new OscillatorKernel(), channels, each);
    fftGroups =
        each >= FFT_THRESHOLD ? groups(new InverseFftKernel(), channels, each) : new Group[0];
  }

  /** Declares a bank's memory, and the kernels to warm up. */
  public static Supplier<SineBank> declare(Setup setup, int partials, int channels) {
    setup.warmUp("oscillators", OscillatorKernel::exercise);
    boolean transforms = (partials + channels - 1) / channels >= FFT_THRESHOLD;
    if (transforms) {
      setup.warmUp("inverse FFT", InverseFftKernel::exercise);
    }
    long bytes = 80L * partials + 2048L * channels + (transforms ? 8192L * (channels + 23) : 0);
    int sampleRate = setup.sampleRate();
    return setup.scratch(bytes, () -> new SineBank(partials, channels, sampleRate));
  }

  private Group[] groups(SineKernel kernel, int channels, int capacity) {
    return IntStream.range(0, channels)
        .mapToObj(c -> new Group(kernel, capacity))
        .toArray(Group[]::new);
  }

  /** Starts a ramp from the current sound to the frame. */
  public void setTargets(Partials frame) {
    endSegment();
    int span = Math.max(MIN_SEGMENT, frame.span());
    double perSample = 1.0 / sampleRate;
    for (int i = 0; i < targetIncrements.length; i++) {
      double increment = Math.abs(frame.frequencies()[i]) * perSample;
      double level = frame.amplitudes()[i];
      double offset = frame.phases()[i] * (0.5 / Math.PI);
      if (!Double.isFinite(increment + level + offset)) {
        targetLevels[i] = 0;
        continue;
      }
      targetIncrements[i] = increment < 1000 ? increment : 1000;
      targetLevels[i] = Math.abs(level) < 1e-12 ? 0 : level;
      if (sines.level[i] == 0) {
        // A silent partial jumps to its frequency and phase: that cannot click, and a glide would
        // be heard.
        sines.increment[i] = targetIncrements[i];
        sines.phase[i] += offset - phaseOffsets[i];
      } else if (offset != phaseOffsets[i]) {
        double turn = offset - phaseOffsets[i];
        phaseCorrections[i] = (turn - Math.rint(turn)) / span;
        correctingPhases = true;
      }
      phaseOffsets[i] = offset;
    }
    ending = frame.last();
    startSegment(span);
  }

  /** Overwrites a range of samples on each channel. */
  public void play(Audio out, int offset, int length) {
    for (int done = 0; done < length; ) {
      if (position == segmentLength) {
        endSegment();
        if (ending) {
          Arrays.fill(targetLevels, 0);
        }
        startSegment(ending ? sampleRate / 20 : HOLD_SEGMENT);
        ending = false;
      }
      int samples = Math.min(length - done, segmentLength - position);
      for (int c = 0; c < oscillatorGroups.length; c++) {
        boolean oscillates = oscillatorGroups[c].count > 0;
        if (oscillates) {
          oscillatorGroups[c].play(out.channel(c), offset + done, samples, false);
        } else {
          Arrays.fill(out.channel(c), offset + done, offset + done + samples, 0);
        }
        if (fftGroups.length > 0) {
          fftGroups[c].play(out.channel(c), offset + done, samples, oscillates);
        }
      }
      position += samples;
      done += samples;
    }
  }

  /** Silences all partials at once. */
  public void reset() {
    endSegment();
    Arrays.fill(targetLevels, 0);
    Arrays.fill(phaseOffsets, 0);
    Arrays.fill(sines.level, 0);
    Arrays.fill(sines.phase, 0);
    ending = false;
    startSegment(HOLD_SEGMENT);
  }

  /** Ends the segment at the current sample. */
  private void endSegment() {
    sines.advance(position);
    for (int i = 0; correctingPhases && i < targetIncrements.length; i++) {
      sines.increment[i] -= phaseCorrections[i];
      phaseOffsets[i] -= phaseCorrections[i] * (segmentLength - position);
      phaseCorrections[i] = 0;
    }
    correctingPhases = false;
    if (position == segmentLength) {
      System.arraycopy(targetIncrements, 0, sines.increment, 0, targetIncrements.length);
      System.arraycopy(targetLevels, 0, sines.level, 0, targetLevels.length);
    }
  }

  private void startSegment(int length) {
    position = 0;
    segmentLength = length;
    double perSample = 1.0 / length;
    for (int i = 0; i < targetIncrements.length; i++) {
      sines.incrementSlope[i] = (targetIncrements[i] - sines.increment[i]) * perSample;
      sines.levelSlope[i] = (targetLevels[i] - sines.level[i]) * perSample;
      sines.increment[i] += phaseCorrections[i];
    }
    for (int c = 0; c < oscillatorGroups.length; c++) {
      assignKernels(c);
    }
  }

  private void assignKernels(int channel) {
    Group gliding = oscillatorGroups[channel];
    Group steady = fftGroups.length > 0 ? fftGroups[channel] : null;
    int glidingCount = 0;
    int steadyCount = 0;
    for (int i = channel; i < targetIncrements.length; i += oscillatorGroups.length) {
      if (sines.level[i] == 0 && targetLevels[i] == 0) {
        continue;
      }
      if (steady != null && sines.incrementSlope[i] == 0 && sines.increment[i] >= 0) {
        steady.indices[steadyCount++] = i;
      } else {
        gliding.indices[glidingCount++] = i;
      }
    }
    if (steady != null) {
      if (steadyCount < FFT_THRESHOLD) {
        System.arraycopy(steady.indices, 0, gliding.indices, glidingCount, steadyCount);
        glidingCount += steadyCount;
        steadyCount = 0;
      }
      steady.begin(steadyCount);
    }
    gliding.begin(glidingCount);
  }
}
