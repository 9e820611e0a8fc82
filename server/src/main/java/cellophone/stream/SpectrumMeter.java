package cellophone.stream;

import cellophone.api.Audio;
import cellophone.api.Frame;
import cellophone.api.Shape;
import cellophone.api.Values;
import cellophone.dsp.RealFft;
import cellophone.engine.Tap;
import cellophone.patch.AudioSettings;
import java.util.stream.IntStream;
import org.jtransforms.fft.FloatFFT_1D;

/**
 * Turns a sound into frames of values for meters: a spectrum and then each channel's peak, in
 * decibels.
 */
public final class SpectrumMeter implements Tap {
  /** Equal in pitch, from 40 Hz to half the sample rate. */
  public static final int BANDS = 64;

  private static final int SIZE = 2048;
  private static final double FLOOR = 1e-6;

  private final Tap next;
  private final int interval;
  private final int[] edges;
  private final FloatFFT_1D plan = RealFft.plan(SIZE);
  private final float[] window = RealFft.hann(SIZE);
  private final float[] recent = new float[SIZE];
  private final float[] work = new float[SIZE];
  private final float[] mono;
  private final float[] peaks;
  private final Values values;
  private int at;
  private int since;

  public SpectrumMeter(Shape<?> sound, AudioSettings audio, double fps, Tap next) {
    this.next = next;
    interval = (int) (audio.rate() / fps);
    edges =
        IntStream.rangeClosed(0, BANDS)
            .map(
                band ->
                    (int)
                        (40
                            * Math.pow(audio.rate() / 80.0, (double) band / BANDS)
                            * SIZE
                            / audio.rate()))
            .toArray();
    mono = new float[audio.block()];
    peaks = new float[sound.channels()];
    values = shape(sound).newFrame();
  }

  public static Shape<Values> shape(Shape<?> sound) {
    return Shape.values(BANDS + sound.channels());
  }

  @Override
  public void onFrame(Frame frame) {
    Audio block = (Audio) frame;
    block.mixDown(mono, 0, mono.length);
    for (float sample : mono) {
      recent[at] = sample;
      at = (at + 1) % SIZE;
    }
    for (int c = 0; c < peaks.length; c++) {
      for (float sample : block.channel(c)) {
        peaks[c] = Math.max(peaks[c], Math.abs(sample));
      }
    }
    since += mono.length;
    if (since >= interval) {
      measure();
      values.stamp(frame.time(), since, false);
      next.onFrame(values);
      since = 0;
    }
  }

  private void measure() {
    for (int i = 0; i < SIZE; i++) {
      work[i] = recent[(at + i) % SIZE] * window[i] * (4f / SIZE);
    }
    plan.realForward(work);
    for (int band = 0; band < BANDS; band++) {
      double power = 0;
      for (int bin = Math.max(1, edges[band]);
          bin <= Math.min(SIZE / 2 - 1, Math.max(1, edges[band + 1]));
          bin++) {
        power =
            Math.max(power, work[2 * bin] * work[2 * bin] + work[2 * bin + 1] * work[2 * bin + 1]);
      }
      values.set(band, decibels(Math.sqrt(power)));
    }
    for (int c = 0; c < peaks.length; c++) {
      values.set(BANDS + c, decibels(peaks[c]));
      peaks[c] = 0;
    }
  }

  private static double decibels(double amplitude) {
    return 20 * Math.log10(amplitude > FLOOR ? amplitude : FLOOR);
  }
}
