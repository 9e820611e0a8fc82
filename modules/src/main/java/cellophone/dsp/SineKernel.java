package cellophone.dsp;

/** A way to turn {@link SineState} into samples. */
interface SineKernel {
  /** Of the samples that are left, how many to make in one call. */
  int chunkLength(int left);

  /** The most that {@link #chunkLength} gives, and so the room that {@code out} needs. */
  int maxChunkLength();

  /** Writes the sum of the first {@code count} listed sines, from sample {@code at} on. */
  void render(SineState sines, int[] listed, int count, int at, int length, float[] out);
}
