package cellophone.cells;

import cellophone.api.Setup;
import cellophone.simd.Simd;
import java.util.Arrays;

/**
 * Steps the Gray-Scott equations by Euler's method, with a time step of 1 and the five-point
 * Laplacian. {@link VectorGrayScott} is the vector version. Both do the same operations in the same
 * order, and fuse none, so they give the same bits on every machine.
 *
 * <p>A field is one array: a plane of u and then a plane of v, each with a halo one cell wide. Rows
 * are stepped as one flat run, which spoils the halo cells between them.
 */
public final class GrayScottKernel {
  /**
   * The least concentration. Without it v would decay into subnormal numbers, which are a hundred
   * times slower; its cube is still normal.
   */
  public static final float TRACE = 1e-9f;

  // Pearson's constants in units of cells. From 0.25 on the method is unstable.
  static final float DIFFUSION_U = 0.2097f;
  static final float DIFFUSION_V = 0.105f;

  // Positive floats are ordered as their bits are, and integers are far quicker to clamp.
  static final int TRACE_BITS = Float.floatToRawIntBits(TRACE);
  static final int ONE_BITS = Float.floatToRawIntBits(1);

  /** The v at the top of the highest level. */
  public static final float FULL = 0.5f;

  // Added to a float, this leaves the whole part in its bits, above nine bits of fraction.
  static final float FIXED_POINT = 0x1p14f;
  static final int FIXED_POINT_BITS = Float.floatToRawIntBits(FIXED_POINT);
  static final int FRACTION_BITS = 9;

  private final int width;
  private final int height;
  private final boolean vector;
  final int stride;
  final int plane;

  float feed;

  // The shares of its u and of its v that a cell loses neither to its neighbours nor to the flow.
  float keptU;
  float keptV;

  /** Vectors are used only if requested and available, and if a row fills one. */
  public GrayScottKernel(int width, int height, boolean vector) {
    this.width = width;
    this.height = height;
    this.vector = vector && Simd.ON && width >= VectorGrayScott.LANES;
    stride = width + 2;
    plane = stride * (height + 2);
  }

  /** An exercise for {@link Setup#warmUp}. */
  public static Runnable exercise() {
    GrayScottKernel kernel = new GrayScottKernel(100, 20, true);
    float[] from = new float[kernel.length()];
    float[] to = new float[kernel.length()];
    Arrays.fill(from, 0.25f);
    int[] row = new int[100];
    return () -> {
      kernel.step(from, to, 0, 20);
      for (int y = 0; y < 20; y++) {
        kernel.levels(to, y, 64, row);
      }
    };
  }

  /** The length of a field. */
  public int length() {
    return 2 * plane;
  }

  /** The index of a cell's u. */
  public int u(int x, int y) {
    return (y + 1) * stride + x + 1;
  }

  /** The index of a cell's v. */
  public int v(int x, int y) {
    return u(x, y) + plane;
  }

  public void setRates(double feedRate, double killRate) {
    feed = feedRate < TRACE ? 0 : (float) feedRate;
    keptU = (float) (1 - 4.0 * DIFFUSION_U - feedRate);
    keptV = (float) (1 - 4.0 * DIFFUSION_V - feedRate - killRate);
  }

  /** Writes the whole halo: the opposite edges, or else fresh u without v. */
  public void fillHalo(float[] field, boolean wrap) {
    for (int top = 0; top < field.length; top += plane) {
      float beyond = top == 0 ? 1 : TRACE;
      int bottom = top + plane - stride;
      for (int left = top + stride; left < bottom; left += stride) {
        field[left] = wrap ? field[left + width] : beyond;
        field[left + width + 1] = wrap ? field[left + 1] : beyond;
      }
      if (wrap) {
        System.arraycopy(field, top + height * stride, field, top, stride);
        System.arraycopy(field, top + stride, field, bottom, stride);
      } else {
        Arrays.fill(field, top, top + stride, beyond);
        Arrays.fill(field, bottom, bottom + stride, beyond);
      }
    }
  }

  /** Writes one or more rows of the next field. The halo of {@code from} must be filled. */
  public void step(float[] from, float[] to, int firstRow, int endRow) {
    int first = u(0, firstRow);
    int end = u(width, endRow - 1);
    if (vector) {
      VectorGrayScott.step(this, from, to, first, end);
      return;
    }
    for (int i = first, j = first + plane; i < end; i++, j++) {
      float u = from[i];
      float v = from[j];
      float reaction = u * v * v;
      float aroundU = (from[i - 1] + from[i + 1]) + (from[i - stride] + from[i + stride]);
      float aroundV = (from[j - 1] + from[j + 1]) + (from[j - stride] + from[j + stride]);
      to[i] = clamp((u * keptU + feed) + (aroundU * DIFFUSION_U - reaction));
      to[j] = clamp(v * keptV + (aroundV * DIFFUSION_V + reaction));
    }
  }

  /** Writes the v of each cell in a row as one of so many levels, from 0 to {@link #FULL}. */
  public void levels(float[] field, int y, int levels, int[] into) {
    int at = v(0, y);
    if (vector) {
      VectorGrayScott.levels(field, at, width, levels, into);
      return;
    }
    float scale = levels / FULL;
    for (int x = 0; x < width; x++) {
      int fixed = Float.floatToRawIntBits(field[at + x] * scale + FIXED_POINT) - FIXED_POINT_BITS;
      into[x] = Math.min(fixed >> FRACTION_BITS, levels - 1);
    }
  }

  /** Far from the presets the method can overshoot. Clamped, it never reaches NaN. */
  private static float clamp(float concentration) {
    return Float.intBitsToFloat(
        Math.min(Math.max(Float.floatToRawIntBits(concentration), TRACE_BITS), ONE_BITS));
  }
}
