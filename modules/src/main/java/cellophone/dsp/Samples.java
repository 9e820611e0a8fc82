package cellophone.dsp;

/** Arithmetic on a range of samples. */
public final class Samples {
  private Samples() {}

  /** Adds {@code from} to {@code to}, from {@code start} up to {@code end} in both. */
  public static void add(float[] from, float[] to, int start, int end) {
    for (int i = start; i < end; i++) {
      to[i] += from[i];
    }
  }
}
