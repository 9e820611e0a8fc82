package cellophone.dsp;

import java.util.Arrays;
import java.util.stream.IntStream;

/**
 * The spectral blend of Alloy Sounds, for one channel.
 *
 * <p>Taking some bins from each of two sounds equals the first sound plus their masked difference,
 * so a frame needs two transforms and not three. The transforms are complex and of half the padded
 * size, with the even samples as the real part and the odd ones as the imaginary part.
 */
public final class SpectralBlend {
  private final int window;
  private final int hop;
  private final ComplexFft fft;
  private final double[] hann;
  private final double[] synthesisWindow;
  private final double[] sines;
  private final double[] even;
  private final double[] odd;
  private final double[] scratch;
  private final double[] overlap;

  /** The newest frame of the first sound. */
  public final double[] first;

  /** The newest frame of the second sound minus the first. */
  public final double[] difference;

  /** The blended first hop of that frame. */
  public final double[] out;

  public SpectralBlend(int window) {
    this.window = window;
    hop = window / 2;
    fft = new ComplexFft(window, true);
    even = new double[window];
    odd = new double[window];
    scratch = new double[window];
    sines =
        IntStream.rangeClosed(0, hop)
            .mapToDouble(k -> ExactMath.sinTurns(0.5 * k / window))
            .toArray();
    hann =
        IntStream.range(0, window)
            .mapToDouble(i -> 0.5 - 0.5 * ExactMath.sinTurns(0.25 + (double) i / window))
            .toArray();
    synthesisWindow =
        IntStream.range(0, window)
            .mapToDouble(
                i ->
                    hann[i]
                        / window
                        / (hann[i] * hann[i] + hann[(i + hop) % window] * hann[(i + hop) % window]))
            .toArray();

    overlap = new double[hop];
    first = new double[window];
    difference = new double[window];
    out = new double[hop];
  }

  /** The first bin of each of {@code bands} equally wide bands, followed by the number of bins. */
  public static int[] linearBands(int window, int bands) {
    return IntStream.rangeClosed(0, bands)
        .map(k -> (int) ((k * (window + 1L) + bands - 1) / bands))
        .toArray();
  }

  /**
   * As {@link #linearBands}, but equally wide in pitch, counted from {@code low}, a fraction of the
   * Nyquist frequency.
   */
  public static int[] logBands(int window, int bands, double low) {
    int[] starts = new int[bands + 1];
    for (int k = 1; k < bands; k++) {
      int start =
          (int) Math.floor(low * StrictMath.pow(1 / low, (double) k / bands) * window + 0.5);
      starts[k] = Math.min(window + 1 - (bands - k), Math.max(starts[k - 1] + 1, start));
    }
    starts[bands] = window + 1;
    return starts;
  }

  /**
   * Blends the frame into {@link #out}, and shifts both inputs down by a hop. The caller then fills
   * their second halves.
   *
   * @param mask for each of the window + 1 bins, the weight of the second sound, from 0 to 1
   */
  public void blend(double[] mask) {
    // The convolution is circular, so all the zero padding can go at the end.
    for (int i = 0; i < hop; i++) {
      even[i] = difference[2 * i] * hann[2 * i];
      odd[i] = difference[2 * i + 1] * hann[2 * i + 1];
    }
    Arrays.fill(even, hop, window, 0);
    Arrays.fill(odd, hop, window, 0);
    fft.transform(even, odd, scratch);
    filter(mask);
    fft.transform(odd, even, scratch);
    for (int i = 0, later = hop / 2; i < hop; i += 2) {
      out[i] = first[i] + overlap[i] + even[i / 2] * synthesisWindow[i];
      out[i + 1] = first[i + 1] + overlap[i + 1] + odd[i / 2] * synthesisWindow[i + 1];
      overlap[i] = even[later + i / 2] * synthesisWindow[hop + i];
      overlap[i + 1] = odd[later + i / 2] * synthesisWindow[hop + i + 1];
    }
    System.arraycopy(first, hop, first, 0, hop);
    System.arraycopy(difference, hop, difference, 0, hop);
  }

  /**
   * Applies the mask. A packed bin and its mirror image together hold two bins of the real
   * spectrum.
   */
  private void filter(double[] mask) {
    for (int k = 0; k <= hop; k++) {
      int mirror = (window - k) & (window - 1);
      double mean = (mask[k] + mask[window - k]) / 2;
      double halfDifference = (mask[k] - mask[window - k]) / 2;
      double own = halfDifference * sines[k];
      double crossed = halfDifference * sines[hop - k];
      double real = even[k];
      double imaginary = odd[k];
      double mirrorReal = even[mirror];
      double mirrorImaginary = odd[mirror];
      even[mirror] = (mean + own) * mirrorReal + crossed * imaginary;
      odd[mirror] = (mean + own) * mirrorImaginary + crossed * real;
      even[k] = (mean - own) * real + crossed * mirrorImaginary;
      odd[k] = (mean - own) * imaginary + crossed * mirrorReal;
    }
  }

  public void clear() {
    Arrays.fill(first, 0);
    Arrays.fill(difference, 0);
    Arrays.fill(overlap, 0);
  }
}
