package cellophone.dsp;

import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import org.jtransforms.fft.FloatFFT_1D;
import org.visnow.jlargearrays.ConcurrencyUtils;

/** Shared JTransforms plans for real FFTs, set to run on the caller's thread. */
public final class RealFft {
  private static final Map<Integer, FloatFFT_1D> PLANS = new ConcurrentHashMap<>();

  static {
    ConcurrencyUtils.setNumberOfThreads(1);
  }

  private RealFft() {}

  /** The periodic Hann window, which sums to 1 when frames overlap by half. */
  public static float[] hann(int size) {
    float[] window = new float[size];
    for (int i = 0; i < size; i++) {
      window[i] = (float) (0.5 - 0.5 * ExactMath.sinTurns(0.25 + (double) i / size));
    }
    return window;
  }

  /**
   * A plan holds only tables, so all modules share it. The first call for a size allocates, so do
   * not make it on the audio thread.
   */
  public static FloatFFT_1D plan(int size) {
    return PLANS.computeIfAbsent(size, FloatFFT_1D::new);
  }
}
