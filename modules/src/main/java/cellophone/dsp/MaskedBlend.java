package cellophone.dsp;

import java.util.Arrays;
import java.util.stream.IntStream;

/**
 * The blend of Alloy Sounds, for one channel. A mask that takes some bins from each sound is the
 * first sound plus their masked difference, so a frame needs two transforms and not three.
 */
public final class MaskedBlend {
  private final int window;
  private final int hop;
  private final ComplexFft fft;
  private final double[] hann;
  private final double[] undo;
  private final double[] work;
  private final double[] imaginary;
  private final double[] spare;
  private final double[] tail;

  /** The newest frame of the first sound, and of the second less the first. */
  public final double[] first;

  public final double[] difference;

  /** The blend of that frame's first hop. */
  public final double[] out;

  public MaskedBlend(int window) {
    this.window = window;
    hop = window / 2;
    fft = new ComplexFft(2 * window, true);
    imaginary = new double[2 * window];
    spare = new double[2 * window];
    hann =
        IntStream.range(0, window)
            .mapToDouble(i -> 0.5 - 0.5 * Exact.sin(0.25 + (double) i / window))
            .toArray();
    undo =
        IntStream.range(0, window)
            .mapToDouble(
                i ->
                    hann[i]
                        / (2 * window)
                        / (hann[i] * hann[i] + hann[(i + hop) % window] * hann[(i + hop) % window]))
            .toArray();
    work = new double[2 * window];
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
    for (int i = 0; i < window; i++) {
      work[i] = difference[i] * hann[i];
    }
    Arrays.fill(work, window, 2 * window, 0);
    Arrays.fill(imaginary, 0);
    fft.transform(work, imaginary, spare);
    // The negative frequencies mirror the others, so the real part of twice the one half is the
    // whole.
    for (int bin = 0; bin <= window; bin++) {
      work[bin] *= 2 * mask[bin];
      imaginary[bin] *= 2 * mask[bin];
    }
    work[0] /= 2;
    work[window] /= 2;
    Arrays.fill(work, window + 1, 2 * window, 0);
    Arrays.fill(imaginary, window + 1, 2 * window, 0);
    fft.transform(imaginary, work, spare);
    for (int i = 0; i < hop; i++) {
      out[i] = first[i] + tail[i] + work[i] * undo[i];
      tail[i] = work[hop + i] * undo[hop + i];
    }
    System.arraycopy(first, hop, first, 0, hop);
    System.arraycopy(difference, hop, difference, 0, hop);
  }

  public void clear() {
    Arrays.fill(first, 0);
    Arrays.fill(difference, 0);
    Arrays.fill(tail, 0);
  }
}
