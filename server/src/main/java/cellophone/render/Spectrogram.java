package cellophone.render;

import cellophone.api.Audio;
import cellophone.dsp.RealFft;
import cellophone.patch.AudioSettings;

/** The spectrum of a sound over time, in a fixed number of columns however long it is. */
final class Spectrogram {
  static final double LOWEST_HERTZ = 30;
  private static final int SPECTRA_A_COLUMN = 4;

  private final int rate;
  private final long duration;
  private final int size;
  private final float[] window;
  private final float[][] recent;
  private final float[] spectrum;
  private final float[][] power;
  private final float[] peaks;
  private final int spectra;
  private int taken;

  Spectrogram(AudioSettings audio, long duration, int columns) {
    rate = audio.rate();
    this.duration = duration;
    size = Integer.highestOneBit((int) Math.max(512, Math.min(rate / 10, duration / 16)));
    window = new float[size];
    for (int i = 0; i < size; i++) {
      // Blackman-Harris, scaled so that a full sine has power 1.
      double x = 2 * Math.PI * i / size;
      double shape =
          0.35875 - 0.48829 * Math.cos(x) + 0.14128 * Math.cos(2 * x) - 0.01168 * Math.cos(3 * x);
      window[i] = (float) (shape * 2 / 0.35875 / size);
    }
    recent = new float[audio.channels()][size];
    spectrum = new float[size];
    power = new float[columns][size / 2];
    peaks = new float[columns];
    spectra = columns * (duration / columns > size / 2 ? SPECTRA_A_COLUMN : 1);
  }

  void add(Audio block) {
    for (int i = 0; i < block.length(); i++) {
      long time = block.time() + i;
      if (time >= 0 && time < duration) {
        int column = (int) (time * peaks.length / duration);
        for (int c = 0; c < recent.length; c++) {
          recent[c][(int) (time & (size - 1))] = block.channel(c)[i];
          peaks[column] = Math.max(peaks[column], Math.abs(block.channel(c)[i]));
        }
        while (taken < spectra
            && time
                >= Math.min(duration - 1, (long) ((taken + 0.5) * duration / spectra) + size / 2)) {
          analyse(time + 1, power[(int) ((long) taken++ * power.length / spectra)]);
        }
      }
    }
  }

  /** Keeps the most that any channel has in each bin. */
  private void analyse(long end, float[] column) {
    for (float[] samples : recent) {
      for (int i = 0; i < size; i++) {
        spectrum[i] = samples[(int) ((end + i) & (size - 1))] * window[i];
      }
      RealFft.plan(size).realForward(spectrum);
      for (int bin = 1; bin < column.length; bin++) {
        float re = spectrum[2 * bin];
        float im = spectrum[2 * bin + 1];
        column[bin] = Math.max(column[bin], re * re + im * im);
      }
    }
  }

  /** The level of the strongest sine between two frequencies, in decibels. */
  double level(int column, double low, double high) {
    float most = 0;
    int last = (int) Math.min(size / 2 - 1, Math.round(high * size / rate));
    for (int bin = (int) Math.round(low * size / rate); bin <= last; bin++) {
      most = Math.max(most, power[column][bin]);
    }
    return 10 * Math.log10(most);
  }

  /** The largest sample of a column, in decibels. */
  double peak(int column) {
    return 20 * Math.log10(peaks[column]);
  }
}
