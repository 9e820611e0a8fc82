package cellophone.render;

import cellophone.api.Audio;
import cellophone.colour.Palette;
import cellophone.dsp.RealFft;
import cellophone.patch.AudioSettings;

/** The spectrum of a sound over time, in a fixed number of columns however long it is. */
final class Spectrogram {
  static final double LOWEST_HERTZ = 30;
  private static final double FLOOR_DB = -100;
  private static final double TOP_DB = -10;

  private final int rate;
  private final long duration;
  private final int fftSize;
  private final float[] window;
  private final float[][] history;
  private final float[] spectrum;
  private final float[][] power;
  private final float[] peaks;
  private final int spectra;
  private int analysed;

  /** A column that is longer than half a spectrum shows the highest of {@code perColumn}. */
  Spectrogram(AudioSettings audio, long duration, int columns, int perColumn) {
    rate = audio.rate();
    this.duration = duration;
    fftSize = Integer.highestOneBit((int) Math.max(512, Math.min(rate / 10, duration / 16)));
    window = new float[fftSize];
    for (int i = 0; i < fftSize; i++) {
      // Blackman-Harris, scaled so that a full sine has power 1.
      double x = 2 * Math.PI * i / fftSize;
      double shape =
          0.35875 - 0.48829 * Math.cos(x) + 0.14128 * Math.cos(2 * x) - 0.01168 * Math.cos(3 * x);
      window[i] = (float) (shape * 2 / 0.35875 / fftSize);
    }
    history = new float[audio.channels()][fftSize];
    spectrum = new float[fftSize];
    power = new float[columns][fftSize / 2];
    peaks = new float[columns];
    spectra = columns * (duration / columns > fftSize / 2 ? perColumn : 1);
  }

  void add(Audio block) {
    long end = Math.min(duration, block.time() + block.length());
    for (long time = Math.max(0, block.time()), until; time < end; time = until) {
      int column = (int) (time * peaks.length / duration);
      int place = (int) (time & (fftSize - 1));
      long nextColumn = ((column + 1) * duration + peaks.length - 1) / peaks.length;
      until = Math.min(Math.min(end, nextColumn), Math.min(nextDue(), time + fftSize - place));
      int count = (int) (until - time);
      float peak = peaks[column];
      for (int c = 0; c < history.length; c++) {
        float[] samples = history[c];
        System.arraycopy(block.channel(c), (int) (time - block.time()), samples, place, count);
        for (int i = place; i < place + count; i++) {
          peak = Math.abs(samples[i]) > peak ? Math.abs(samples[i]) : peak;
        }
      }
      peaks[column] = peak;
      while (analysed < spectra && until == nextDue()) {
        analyse(until, power[(int) ((long) analysed++ * power.length / spectra)]);
      }
    }
  }

  /** The number of samples after which the next spectrum is taken. */
  private long nextDue() {
    return Math.min(duration, (long) ((analysed + 0.5) * duration / spectra) + fftSize / 2 + 1);
  }

  /** Raises each bin of the column to the highest power that any channel has there. */
  private void analyse(long end, float[] column) {
    int oldest = (int) (end & (fftSize - 1));
    for (float[] samples : history) {
      System.arraycopy(samples, oldest, spectrum, 0, fftSize - oldest);
      System.arraycopy(samples, 0, spectrum, fftSize - oldest, oldest);
      for (int i = 0; i < fftSize; i++) {
        spectrum[i] *= window[i];
      }
      RealFft.plan(fftSize).realForward(spectrum);
      for (int bin = 1; bin < column.length; bin++) {
        float re = spectrum[2 * bin];
        float im = spectrum[2 * bin + 1];
        column[bin] = Math.max(column[bin], re * re + im * im);
      }
    }
  }

  /** Draws a pixel for each column, with the frequencies on a logarithmic scale. */
  void draw(Bitmap bitmap, int left, int top, int height) {
    double span = Math.log(rate / 2.0 / LOWEST_HERTZ);
    for (int y = 0; y < height; y++) {
      double low = LOWEST_HERTZ * Math.exp(span * y / height);
      double high = low * Math.exp(span / height);
      for (int x = 0; x < power.length; x++) {
        double level = level(x, low, high);
        int colour = Palette.HEAT.colour((level - FLOOR_DB) / (TOP_DB - FLOOR_DB));
        bitmap.fill(left + x, top + height - 1 - y, 1, 1, colour);
      }
    }
  }

  /** The level of the strongest sine between two frequencies, in decibels. */
  double level(int column, double low, double high) {
    float strongest = 0;
    int last = (int) Math.min(fftSize / 2 - 1, Math.round(high * fftSize / rate));
    for (int bin = (int) Math.round(low * fftSize / rate); bin <= last; bin++) {
      strongest = Math.max(strongest, power[column][bin]);
    }
    return 10 * Math.log10(strongest);
  }

  /** The largest sample of a column, in decibels. */
  double peak(int column) {
    return 20 * Math.log10(peaks[column]);
  }
}
