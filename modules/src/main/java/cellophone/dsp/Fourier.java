package cellophone.dsp;

import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import org.jtransforms.fft.FloatFFT_1D;
import org.visnow.jlargearrays.ConcurrencyUtils;

/** Real transforms of a power of two, which work in place on the caller's thread. */
public final class Fourier {
  private static final Map<Integer, FloatFFT_1D> PLANS = new ConcurrentHashMap<>();

  static {
    ConcurrencyUtils.setNumberOfThreads(1);
  }

  private Fourier() {}

  /** A plan holds only tables, so all modules share one. Get it before the sound starts. */
  public static FloatFFT_1D plan(int size) {
    return PLANS.computeIfAbsent(size, FloatFFT_1D::new);
  }
}
