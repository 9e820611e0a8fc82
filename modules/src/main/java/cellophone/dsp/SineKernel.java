package cellophone.dsp;

/** A way to turn {@link Sines} into samples. */
interface SineKernel {
  /** Of the samples that are left, how many to make in one call. */
  int piece(int left);

  /** The most that {@link #piece} gives, and so the room that {@code out} needs. */
  int longest();

  /** Writes the sum of the first {@code count} listed sines, from sample {@code at} on. */
  void render(Sines sines, int[] listed, int count, int at, int length, float[] out);
}
