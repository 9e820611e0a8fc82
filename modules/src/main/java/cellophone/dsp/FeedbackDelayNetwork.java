package cellophone.dsp;

import cellophone.api.Audio;
import cellophone.simd.Simd;
import java.math.BigInteger;
import java.util.Arrays;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;

/**
 * Jot's feedback delay network: 16 delay lines of unrelated lengths, mixed by a Hadamard matrix. A
 * chunk is shorter than any delay, so each step is a loop over whole arrays.
 */
public final class FeedbackDelayNetwork {
  /** No delay is shorter than this many samples. */
  private static final int SHORTEST = 32;

  /** The most samples in a chunk. All lines' chunks together fit the first cache. */
  private static final int CHUNK = 256;

  private static final int LINES = 16;
  private static final float DIFFUSION = 0.62f;
  private static final double[] DIFFUSER_SECONDS = {0.0047, 0.0073, 0.0113, 0.0179};

  private final int sampleRate;
  private final DelayLine[] lines;
  private final DelayLine[][] diffusers;
  private final float[][] taps = new float[LINES][CHUNK];
  private final float[][] inputs = new float[2][CHUNK];
  private final float[] delayed = new float[CHUNK];
  private final float[] gains = new float[LINES];
  private final float[] poles = new float[LINES];
  private final float[] lowPassStates = new float[LINES];
  private float inputGain;

  /** {@code size} scales every delay. At 1 the delays run from 31 to 97 ms. */
  public FeedbackDelayNetwork(int sampleRate, double size) {
    this.sampleRate = sampleRate;
    lines =
        IntStream.range(0, LINES)
            .mapToObj(
                i ->
                    newLine(
                        0.031 * size * StrictMath.pow(97 / 31.0, (i * 7 % LINES) / (LINES - 1.0))))
            .toArray(DelayLine[]::new);
    diffusers =
        DoubleStream.of(1, 1.09)
            .mapToObj(
                side ->
                    Arrays.stream(DIFFUSER_SECONDS)
                        .mapToObj(seconds -> newLine(seconds * side * Math.sqrt(size)))
                        .toArray(DelayLine[]::new))
            .toArray(DelayLine[][]::new);
  }

  /** Lengths are prime, so that no two lines share a resonance. */
  private DelayLine newLine(double seconds) {
    return new DelayLine(
        BigInteger.valueOf(Math.max(SHORTEST, Math.round(seconds * sampleRate)))
            .nextProbablePrime()
            .intValue());
  }

  /**
   * Sets the decay time (seconds to fall by 60 dB) and the frequency in hertz that decays in half
   * that time.
   */
  public void setDecay(double decay, double damping) {
    double cosine = ExactMath.sinTurns(0.25 + Math.min(0.49, damping / sampleRate));
    double lost = 0;
    for (int i = 0; i < LINES; i++) {
      double gain =
          OutputGain.toLinear(Math.max(-95, -60.0 * lines[i].length() / sampleRate / decay));
      double power = gain * gain;
      double half = (1 - power * cosine) / (1 - power);
      poles[i] = (float) (half - Math.sqrt(half * half - 1));
      gains[i] = (float) (gain * (1 - poles[i]) / Math.sqrt(LINES));
      lost += (1 - power) / LINES;
    }
    // The input gain matches the loss, so a steady sound's level does not depend on the decay time.
    inputGain = (float) Math.sqrt(lost);
  }

  /** Reads a range of the input, and writes the same range of the wet signal. */
  public void process(Audio in, Audio wet, int offset, int length) {
    int most = Math.min(CHUNK, lines[0].length());
    for (int at = offset, end = offset + length; at < end; at += most) {
      processChunk(in, wet, at, Math.min(most, end - at));
    }
  }

  private void processChunk(Audio in, Audio wet, int offset, int count) {
    for (int side = 0; side < 2; side++) {
      gather(in, side, offset, count);
    }
    for (int line = 0; line < LINES; line++) {
      lines[line].read(taps[line], 0, count);
    }
    for (int line = 0; line < LINES; line += 4) {
      hadamard(taps[line], taps[line + 1], taps[line + 2], taps[line + 3], count);
    }
    for (int line = 0; line < 4; line++) {
      hadamard(taps[line], taps[line + 4], taps[line + 8], taps[line + 12], count);
    }
    for (int c = 0; c < wet.channels(); c++) {
      scale(taps[(5 + 6 * c + c / 8) % LINES], 0.25f, delayed, count);
      System.arraycopy(delayed, 0, wet.channel(c), offset, count);
    }
    for (int line = 0; line < LINES; line++) {
      attenuate(taps[line], gains[line], count);
    }
    for (int line = 0; line < LINES; line += 4) {
      damp(line, count);
    }
    for (int line = 0; line < LINES; line++) {
      feed(inputs[line % 2], (0x6A5C >> line & 1) == 0 ? 1 : -1, taps[line], count);
      lines[line].write(taps[line], 0, count);
    }
  }

  /** Sums and diffuses every second channel. */
  private void gather(Audio in, int side, int offset, int count) {
    float[] samples = inputs[side];
    int channels = 0;
    for (int c = side % in.channels(); c < in.channels(); c += 2, channels++) {
      System.arraycopy(in.channel(c), offset, channels == 0 ? samples : delayed, 0, count);
      if (channels > 0) {
        feed(delayed, 1, samples, count);
      }
    }
    // A chain of allpass filters smears transients, so that the tail is dense from its start.
    for (DelayLine line : diffusers[side]) {
      for (int at = 0, length; at < count; at += length) {
        length = Math.min(line.length(), count - at);
        line.read(delayed, at, length);
        allpass(samples, delayed, at, at + length);
        line.write(delayed, at, length);
      }
    }
    scale(samples, (float) (inputGain / Math.sqrt(channels)), samples, count);
  }

  private static void allpass(float[] samples, float[] delayed, int from, int to) {
    for (int i = from; i < to; i++) {
      float old = delayed[i];
      float inner = flushDenormal(samples[i] + DIFFUSION * old);
      samples[i] = old - DIFFUSION * inner;
      delayed[i] = inner;
    }
  }

  private static void scale(float[] from, float factor, float[] to, int count) {
    for (int i = 0; i < count; i++) {
      to[i] = from[i] * factor;
    }
  }

  private static void hadamard(float[] a, float[] b, float[] c, float[] d, int count) {
    for (int i = 0; i < count; i++) {
      float firstSum = a[i] + b[i];
      float firstDifference = a[i] - b[i];
      float secondSum = c[i] + d[i];
      float secondDifference = c[i] - d[i];
      a[i] = firstSum + secondSum;
      b[i] = firstDifference + secondDifference;
      c[i] = firstSum - secondSum;
      d[i] = firstDifference - secondDifference;
    }
  }

  /** Each low-pass waits for its last sample, so four lines are filtered side by side. */
  private void damp(int first, int count) {
    float[] a = taps[first];
    float[] b = taps[first + 1];
    float[] c = taps[first + 2];
    float[] d = taps[first + 3];
    float poleA = poles[first];
    float poleB = poles[first + 1];
    float poleC = poles[first + 2];
    float poleD = poles[first + 3];
    float lowA = lowPassStates[first];
    float lowB = lowPassStates[first + 1];
    float lowC = lowPassStates[first + 2];
    float lowD = lowPassStates[first + 3];

    for (int i = 0; i < count; i++) {
      lowA = Simd.multiplyAdd(poleA, lowA, a[i]);
      lowB = Simd.multiplyAdd(poleB, lowB, b[i]);
      lowC = Simd.multiplyAdd(poleC, lowC, c[i]);
      lowD = Simd.multiplyAdd(poleD, lowD, d[i]);
      a[i] = lowA;
      b[i] = lowB;
      c[i] = lowC;
      d[i] = lowD;
    }
    lowPassStates[first] = endTail(lowA);
    lowPassStates[first + 1] = endTail(lowB);
    lowPassStates[first + 2] = endTail(lowC);
    lowPassStates[first + 3] = endTail(lowD);
  }

  /**
   * Unlike {@link #flushDenormal} it leaves the rest alone, so the ends of chunks leave no trace.
   */
  private static float endTail(float state) {
    return Math.abs(state) < 1e-30f ? 0 : state;
  }

  private static void attenuate(float[] samples, float gain, int count) {
    for (int i = 0; i < count; i++) {
      samples[i] = flushDenormal(samples[i] * gain);
    }
  }

  private static void feed(float[] from, float sign, float[] to, int count) {
    for (int i = 0; i < count; i++) {
      to[i] += sign * from[i];
    }
  }

  /** Rounds inaudibly small samples to 0 before they become denormals, which are slow. */
  private static float flushDenormal(float sample) {
    return (sample + 1e-12f) - 1e-12f;
  }

  /** An upper bound on the samples that any input takes to first reach the output. */
  public int longestDelay() {
    return 2 * lines[9].length();
  }

  /** False once anything but a number has gone round the network. */
  public boolean isFinite() {
    // The mixing carries it into every line.
    return Float.isFinite(lowPassStates[0]);
  }

  public void clear() {
    Arrays.fill(lowPassStates, 0);
    for (DelayLine line : lines) {
      line.clear();
    }
    for (DelayLine[] chain : diffusers) {
      for (DelayLine line : chain) {
        line.clear();
      }
    }
  }
}
