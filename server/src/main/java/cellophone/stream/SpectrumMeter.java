package cellophone.stream;

import cellophone.api.Audio;
import cellophone.api.Shape;
import cellophone.api.Values;
import cellophone.dsp.RealFft;
import cellophone.patch.AudioSettings;
import java.util.stream.IntStream;
import org.jtransforms.fft.FloatFFT_1D;

/** Measures a sound for meters: a spectrum and then each channel's peak, in decibels. */
final class SpectrumMeter {
  /** The bands are equally wide in pitch, from 40 Hz to half the sample rate. */
  private static final int BANDS = 64;

  private static final double LOWEST_HERTZ = 40;
  private static final int FFT_SIZE = 2048;
  private static final double FLOOR = 1e-6;

  /** The heap that a meter's three FFT arrays take. */
  static final long BYTES = 3L * Float.BYTES * FFT_SIZE;

  /** The FFT bin at which each band starts, and at which the last one ends. */
  private final int[] edges;

  private final FloatFFT_1D fft = RealFft.plan(FFT_SIZE);
  private final float[] window = RealFft.hann(FFT_SIZE);
  private final float[] history = new float[FFT_SIZE];
  private final float[] spectrum = new float[FFT_SIZE];
  private final float[] mono;
  private final float[] peaks;
  private long samples;
  private long measuredAt;

  SpectrumMeter(Shape<?> sound, AudioSettings audio) {
    double ratio = audio.rate() / (2 * LOWEST_HERTZ);
    edges =
        IntStream.rangeClosed(0, BANDS)
            .mapToDouble(band -> LOWEST_HERTZ * Math.pow(ratio, (double) band / BANDS))
            .mapToInt(hertz -> (int) (hertz * FFT_SIZE / audio.rate()))
            .toArray();
    mono = new float[audio.block()];
    peaks = new float[sound.channels()];
  }

  static Shape<Values> shape(Shape<?> sound) {
    return Shape.values(BANDS + sound.channels());
  }

  void add(Audio block) {
    block.mixDown(mono, 0, mono.length);
    for (float sample : mono) {
      history[(int) (samples++ % FFT_SIZE)] = sample;
    }
    for (int c = 0; c < peaks.length; c++) {
      for (float sample : block.channel(c)) {
        peaks[c] = Math.max(peaks[c], Math.abs(sample));
      }
    }
  }

  boolean hasFullWindow() {
    return samples >= FFT_SIZE;
  }

  /** Fills and stamps a frame. The peaks are those since the last measurement. */
  void measure(Values values, long time) {
    for (int i = 0; i < FFT_SIZE; i++) {
      spectrum[i] = history[(int) ((samples + i) % FFT_SIZE)] * window[i] * (4f / FFT_SIZE);
    }
    fft.realForward(spectrum);
    for (int band = 0; band < BANDS; band++) {
      int lastBin = Math.min(FFT_SIZE / 2 - 1, Math.max(1, edges[band + 1]));
      double power = 0;
      for (int bin = Math.max(1, edges[band]); bin <= lastBin; bin++) {
        float re = spectrum[2 * bin];
        float im = spectrum[2 * bin + 1];
        power = Math.max(power, re * re + im * im);
      }
      values.set(band, decibels(Math.sqrt(power)));
    }
    for (int c = 0; c < peaks.length; c++) {
      values.set(BANDS + c, decibels(peaks[c]));
      peaks[c] = 0;
    }
    values.stamp(time, (int) (samples - measuredAt), false);
    measuredAt = samples;
  }

  private static double decibels(double amplitude) {
    return 20 * Math.log10(amplitude > FLOOR ? amplitude : FLOOR);
  }
}
