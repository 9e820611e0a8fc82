package cellophone.measures;

import cellophone.dsp.RealFft;
import java.util.Arrays;

/** The power in each third of an octave, over the last sixth of a second or so of all channels. */
final class Spectrum {
  private static final double LOWEST_HERTZ = 40;
  private static final int BANDS_PER_OCTAVE = 3;

  /** Up to 16 kHz. */
  static final int BANDS = 27;

  private final float[] ring;
  private final float[] window;
  private final float[] frame;
  private final double binHertz;

  /** Each bin is shared between two bands, so that a small change of pitch shows. */
  private final int[] lowerBand;

  private final float[] upperShare;
  private int written;
  private double centroid;

  Spectrum(int rate) {
    int size = Integer.highestOneBit(rate / 4);
    ring = new float[size];
    window = RealFft.hann(size);
    frame = new float[size];
    binHertz = (double) rate / size;
    lowerBand = new int[(int) Math.min(size / 2.0, 20_000 / binHertz)];
    upperShare = new float[lowerBand.length];
    for (int bin = 1; bin < lowerBand.length; bin++) {
      double place = BANDS_PER_OCTAVE * Math.log(bin * binHertz / LOWEST_HERTZ) / Math.log(2);
      place = Math.max(0, Math.min(BANDS - 1, place));
      lowerBand[bin] = Math.min(BANDS - 2, (int) place);
      upperShare[bin] = (float) (place - lowerBand[bin]);
    }
  }

  /** Takes the next samples, mixed to one channel. */
  void add(float[] samples, int count) {
    int first = Math.min(count, ring.length - written);
    System.arraycopy(samples, 0, ring, written, first);
    System.arraycopy(samples, first, ring, 0, count - first);
    written = (written + count) % ring.length;
  }

  void analyse(double[] bands) {
    System.arraycopy(ring, written, frame, 0, ring.length - written);
    System.arraycopy(ring, 0, frame, ring.length - written, written);
    for (int i = 0; i < frame.length; i++) {
      frame[i] *= window[i];
    }
    RealFft.plan(frame.length).realForward(frame);
    Arrays.fill(bands, 0);
    double total = 0;
    double moment = 0;
    for (int band = 0, bin = 1; bin < lowerBand.length; band++) {
      double sum = 0;
      double upper = 0;
      for (; bin < lowerBand.length && lowerBand[bin] == band; bin++) {
        double power = frame[2 * bin] * frame[2 * bin] + frame[2 * bin + 1] * frame[2 * bin + 1];
        sum += power;
        upper += power * upperShare[bin];
        moment += power * bin;
      }
      bands[band] += Math.max(0, sum - upper);
      bands[band + 1] += upper;
      total += sum;
    }
    centroid = total > 0 ? binHertz * moment / total : 0;
  }

  /** The mean frequency of the last analysis, weighted by power; 0 for silence. */
  double centroid() {
    return centroid;
  }
}
