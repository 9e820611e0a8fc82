package cellophone.dsp;

import java.util.Arrays;
import org.jtransforms.fft.FloatFFT_1D;

/**
 * Filters frames of sound by a curve of gains that may be another for each. The curve becomes a
 * windowed linear-phase filter, and frames are padded, so nothing wraps round in time.
 */
public final class CurveFilter {
  public static final int HOP = 1024;
  public static final int FRAME = 2 * HOP;
  public static final int PADDED = 2 * FRAME;

  /** From 0 Hz to half the sample rate. */
  public final float[] gains = new float[HOP + 1];

  private final FloatFFT_1D small = RealFft.plan(FRAME);
  private final FloatFFT_1D large = RealFft.plan(PADDED);
  private final float[] window = RealFft.hann(FRAME);
  private final float[] response = new float[PADDED];
  private final float[] work = new float[PADDED];

  /** Makes the filter from {@link #gains}. It delays by a hop. */
  public void design() {
    for (int bin = 0; bin < HOP; bin++) {
      // The alternating sign puts the peak of the taps in their middle.
      response[2 * bin] = bin % 2 == 0 ? gains[bin] : -gains[bin];
      response[2 * bin + 1] = 0;
    }
    response[1] = gains[HOP];
    small.realInverse(response, true);
    transform(response, response);
  }

  private void transform(float[] frame, float[] into) {
    for (int i = 0; i < FRAME; i++) {
      into[i] = frame[i] * window[i];
    }
    Arrays.fill(into, FRAME, PADDED, 0);
    large.realForward(into);
  }

  /** Moves the sum on by a hop, and adds the filtered frame. Its first hop is then complete. */
  public void overlapAdd(float[] frame, float[] sum) {
    transform(frame, work);
    work[0] *= response[0];
    work[1] *= response[1];
    for (int i = 2; i < PADDED; i += 2) {
      float real = work[i] * response[i] - work[i + 1] * response[i + 1];
      work[i + 1] = work[i] * response[i + 1] + work[i + 1] * response[i];
      work[i] = real;
    }
    large.realInverse(work, true);
    System.arraycopy(sum, HOP, sum, 0, PADDED - HOP);
    Arrays.fill(sum, PADDED - HOP, PADDED, 0);
    for (int i = 0; i < PADDED; i++) {
      sum[i] += work[i];
    }
  }
}
