package cellophone.dsp;

import java.util.Arrays;
import java.util.stream.IntStream;

/**
 * The blend of Alloy Sounds, for one channel. A mask that takes some bins from each sound is the
 * first sound plus their masked difference, so a frame needs two transforms and not three. They are
 * of half the size, with the even samples as the real part and the odd ones as the imaginary.
 */
public final class SpectralBlend {
  private final int window;
  private final int hop;
  private final ComplexFft fft;
  private final double[] hann;
  private final double[] undo;
  private final double[] sines;
  private final double[] even;
  private final double[] odd;
  private final double[] spare;
  private final double[] tail;

  /** The newest frame of the first sound, and of the second less the first. */
  public final double[] first;

  public final double[] difference;

  /** The blend of that frame's first hop. */
  public final double[] out;

  public SpectralBlend(int window) {
    this.window = window;
    hop = window / 2;
    fft = new ComplexFft(window, true);
    even = new double[window];
    odd = new double[window];
    spare = new double[window];
    sines =
        IntStream.rangeClosed(0, hop)
            .mapToDouble(k -> ExactMath.sinTurns(0.5 * k / window))
            .toArray();
    hann =
        IntStream.range(0, window)
            .mapToDouble(i -> 0.5 - 0.5 * ExactMath.sinTurns(0.25 + (double) i / window))
            .toArray();
    undo =
        IntStream.range(0, window)
            .mapToDouble(
                i ->
                    hann[i]
                        / window
                        / (hann[i] * hann[i] + hann[(i + hop) % window] * hann[(i + hop) % window]))
            .toArray();

    tail = new double[hop];
    first = new double[window];
    difference = new double[window];
    out = new double[hop];
  }

  /** The bin at which each of so many equal bands starts, and last the number of bins. */
  public static int[] linearBands(int window, int bands) {
    return IntStream.rangeClosed(0, bands)
        .map(k -> (int) ((k * (window + 1L) + bands - 1) / bands))
        .toArray();
  }

  /** The same for bands of equal pitch, from {@code low} as a share of half the sample rate. */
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
   * Blends the frame into {@link #out}, and moves it on by a hop, whose place is then to be filled.
   *
   * @param mask for each of the window + 1 bins, the share of the second sound
   */
  public void blend(double[] mask) {
    // The filter is circular, so all the padding may stand at the end.
    for (int i = 0; i < hop; i++) {
      even[i] = difference[2 * i] * hann[2 * i];
      odd[i] = difference[2 * i + 1] * hann[2 * i + 1];
    }
    Arrays.fill(even, hop, window, 0);
    Arrays.fill(odd, hop, window, 0);
    fft.transform(even, odd, spare);
    filter(mask);
    fft.transform(odd, even, spare);
    for (int i = 0, later = hop / 2; i < hop; i += 2) {
      out[i] = first[i] + tail[i] + even[i / 2] * undo[i];
      out[i + 1] = first[i + 1] + tail[i + 1] + odd[i / 2] * undo[i + 1];
      tail[i] = even[later + i / 2] * undo[hop + i];
      tail[i + 1] = odd[later + i / 2] * undo[hop + i + 1];
    }
    System.arraycopy(first, hop, first, 0, hop);
    System.arraycopy(difference, hop, difference, 0, hop);
  }

  /** Each bin holds parts of two of the real spectrum, which it shares with its mirror image. */
  private void filter(double[] mask) {
    for (int k = 0; k <= hop; k++) {
      int mirror = (window - k) & (window - 1);
      double mean = (mask[k] + mask[window - k]) / 2;
      double lean = (mask[k] - mask[window - k]) / 2;
      double own = lean * sines[k];
      double crossed = lean * sines[hop - k];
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
    Arrays.fill(tail, 0);
  }
}
