package cellophone.dsp;

import java.util.Arrays;
import org.jtransforms.fft.FloatFFT_1D;

/**
 * An overlap-add FIR filter whose magnitude response can change with every frame. The response
 * becomes a windowed linear-phase filter, and frames are zero-padded, so there is no time aliasing.
 */
public final class CurveFilter {
  public static final int HOP = 1024;
  public static final int FRAME = 2 * HOP;
  public static final int PADDED = 2 * FRAME;

  /** The magnitude response, from 0 Hz to the Nyquist frequency. */
  public final float[] gains = new float[HOP + 1];

  private final FloatFFT_1D frameFft = RealFft.plan(FRAME);
  private final FloatFFT_1D paddedFft = RealFft.plan(PADDED);
  private final float[] window = RealFft.hann(FRAME);
  private final float[] response = new float[PADDED];
  private final float[] work = new float[PADDED];

  /** Computes the filter from {@link #gains}. Its delay is one hop. */
  public void design() {
    for (int bin = 0; bin < HOP; bin++) {
      // The alternating sign centres the impulse response in the frame.
      response[2 * bin] = bin % 2 == 0 ? gains[bin] : -gains[bin];
      response[2 * bin + 1] = 0;
    }
    response[1] = gains[HOP];
    frameFft.realInverse(response, true);
    transform(response, response);
  }

  private void transform(float[] frame, float[] into) {
    for (int i = 0; i < FRAME; i++) {
      into[i] = frame[i] * window[i];
    }
    Arrays.fill(into, FRAME, PADDED, 0);
    paddedFft.realForward(into);
  }

  /**
   * Shifts {@code sum} down by a hop and adds the filtered frame. The first hop of {@code sum} is
   * then complete.
   */
  public void overlapAdd(float[] frame, float[] sum) {
    transform(frame, work);
    work[0] *= response[0];
    work[1] *= response[1];
    for (int i = 2; i < PADDED; i += 2) {
      float real = work[i] * response[i] - work[i + 1] * response[i + 1];
      work[i + 1] = work[i] * response[i + 1] + work[i + 1] * response[i];
      work[i] = real;
    }
    paddedFft.realInverse(work, true);
    System.arraycopy(sum, HOP, sum, 0, PADDED - HOP);
    Arrays.fill(sum, PADDED - HOP, PADDED, 0);
    Samples.add(work, sum, 0, PADDED);
  }
}
