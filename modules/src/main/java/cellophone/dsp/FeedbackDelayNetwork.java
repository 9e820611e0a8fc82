package cellophone.dsp;

import cellophone.api.Audio;
import java.math.BigInteger;
import java.util.Arrays;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;

/**
 * Jot's feedback delay network: 16 delay lines of unrelated lengths, mixed by a Hadamard matrix. A
 * chunk is shorter than any delay, so each step is a loop over whole arrays.
 */
public final class FeedbackDelayNetwork {
  /** The most samples that one call of {@link #process} takes. */
  public static final int CHUNK = 32;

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
        BigInteger.valueOf(Math.max(CHUNK, Math.round(seconds * sampleRate)))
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

  /**
   * Reads up to {@link #CHUNK} samples of the input, and writes the same range of the wet signal.
   */
  public void process(Audio in, Audio wet, int offset, int count) {
    for (int side = 0; side < 2; side++) {
      Arrays.fill(inputs[side], 0);
      int channels = 0;
      for (int c = side % in.channels(); c < in.channels(); c += 2, channels++) {
        for (int i = 0; i < count; i++) {
          inputs[side][i] += in.channel(c)[offset + i];
        }
      }
      diffuse(inputs[side], diffusers[side], count, (float) (inputGain / Math.sqrt(channels)));
    }
    for (int line = 0; line < LINES; line++) {
      lines[line].read(taps[line], 0, count);
    }
    hadamard();
    for (int c = 0; c < wet.channels(); c++) {
      for (int i = 0; i < count; i++) {
        wet.channel(c)[offset + i] = taps[(5 + 6 * c + c / 8) % LINES][i] / 4;
      }
    }
    for (int line = 0; line < LINES; line++) {
      feedBack(line, count);
    }
  }

  /** A chain of allpass filters smears transients, so that the tail is dense from its start. */
  private void diffuse(float[] samples, DelayLine[] chain, int count, float scale) {
    for (DelayLine line : chain) {
      line.read(delayed, 0, count);
      for (int i = 0; i < count; i++) {
        float inner = flushDenormal(samples[i] + DIFFUSION * delayed[i]);
        samples[i] = delayed[i] - DIFFUSION * inner;
        delayed[i] = inner;
      }
      line.write(delayed, 0, count);
    }
    for (int i = 0; i < count; i++) {
      samples[i] *= scale;
    }
  }

  private void hadamard() {
    for (int half = 1; half < LINES; half *= 2) {
      for (int line = 0; line < LINES; line = (line + half + 1) & ~half) {
        float[] a = taps[line];
        float[] b = taps[line + half];
        for (int i = 0; i < CHUNK; i++) {
          float sum = a[i] + b[i];
          b[i] = a[i] - b[i];
          a[i] = sum;
        }
      }
    }
  }

  private void feedBack(int line, int count) {
    float[] samples = taps[line];
    float[] input = inputs[line % 2];
    float sign = (0x6A5C >> line & 1) == 0 ? 1 : -1;
    float low = lowPassStates[line];
    for (int i = 0; i < count; i++) {
      low = flushDenormal(samples[i] * gains[line]) + poles[line] * low;
      samples[i] = low + sign * input[i];
    }
    lowPassStates[line] = flushDenormal(low);
    lines[line].write(samples, 0, count);
  }

  /** Rounds inaudibly small samples to 0 before they become denormals, which are slow. */
  private static float flushDenormal(float sample) {
    return (sample + 1e-12f) - 1e-12f;
  }

  /** An upper bound on the samples that any input takes to first reach the output. */
  public int longestDelay() {
    return 2 * lines[9].length();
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
