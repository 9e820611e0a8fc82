package cellophone.engine;

import cellophone.api.Audio;
import cellophone.api.Shape;
import cellophone.patch.AudioSettings;
import java.util.Arrays;

/**
 * A look-ahead limiter. It keeps every sample under the ceiling, and only delays quieter sound.
 *
 * <p>The gain that the loudest recent sample needs is held, released slowly, and averaged over the
 * look-ahead. So the full reduction is reached when that sample leaves the delay line.
 */
final class Limiter {
  private final float ceiling;
  private final int latency;
  private final int hold;
  private final double release;
  private final float[][] delayed;
  private final float[] peaks;
  private final double[] recent;
  private final Audio out;

  // The lowest gain needed in the current hold period, and in the previous one.
  private double least = 1;
  private double leastBefore = 1;
  private int heldFor;

  private double envelope = 1;
  private double sum;
  private int oldest;
  private int samplesAtUnity;

  Limiter(AudioSettings audio) {
    // Rounded down, and far enough that a 16-bit file stays under it too.
    ceiling = (float) Math.max(0, StrictMath.pow(10, audio.ceiling() / 20) - 0x1p-16);
    latency = audio.rate() / 500;
    hold = audio.rate() / 50;
    release = 1 / (0.15 * audio.rate());
    delayed = new float[audio.channels()][latency + audio.block()];
    peaks = new float[audio.block()];
    recent = new double[latency + 1];
    Arrays.fill(recent, 1);
    sum = recent.length;
    samplesAtUnity = recent.length;
    out = Shape.audio(audio.channels(), audio.block()).newFrame();
  }

  /** The delay, in samples. */
  int latency() {
    return latency;
  }

  Audio apply(Audio in) {
    int length = out.length();
    boolean quiet = samplesAtUnity >= recent.length;
    for (int c = 0; c < delayed.length; c++) {
      System.arraycopy(in.channel(c), 0, delayed[c], latency, length);
      quiet &= isQuiet(in.channel(c));
    }
    if (!quiet) {
      findGains(length);
    }
    for (int c = 0; c < delayed.length; c++) {
      float[] samples = out.channel(c);
      System.arraycopy(delayed[c], 0, samples, 0, length);
      System.arraycopy(delayed[c], length, delayed[c], 0, latency);
      for (int i = 0; !quiet && i < length; i++) {
        samples[i] = Math.max(-ceiling, Math.min(ceiling, samples[i] * peaks[i]));
      }
    }
    return out;
  }

  private boolean isQuiet(float[] samples) {
    for (float sample : samples) {
      if (!(Math.abs(sample) <= ceiling)) {
        return false;
      }
    }
    return true;
  }

  /** Replaces NaN and infinity with silence, and writes each sample's gain into {@link #peaks}. */
  private void findGains(int length) {
    Arrays.fill(peaks, ceiling);
    for (float[] line : delayed) {
      for (int i = 0; i < length; i++) {
        line[latency + i] = Float.isFinite(line[latency + i]) ? line[latency + i] : 0;
        peaks[i] = Math.max(peaks[i], Math.abs(line[latency + i]));
      }
    }
    for (int i = 0; i < length; i++) {
      if (++heldFor > hold) {
        leastBefore = least;
        least = 1;
        heldFor = 1;
      }
      least = Math.min(least, (double) ceiling / peaks[i]);
      double allowed = Math.min(least, leastBefore);
      envelope = allowed - envelope < 1e-5 ? allowed : envelope + (allowed - envelope) * release;
      sum += envelope - recent[oldest];
      recent[oldest] = envelope;
      oldest = oldest == latency ? 0 : oldest + 1;
      samplesAtUnity = envelope < 1 ? 0 : Math.min(recent.length, samplesAtUnity + 1);
      sum = samplesAtUnity == recent.length ? recent.length : sum;
      peaks[i] = (float) (sum / recent.length);
    }
  }
}
