package cellophone.dsp;

/** A method of synthesising a {@link SineState}, a chunk at a time. */
interface SineKernel {
  /** How many of the remaining samples to render in the next call. */
  int chunkLength(int remaining);

  /** The largest result of {@link #chunkLength}, and so the size that {@code out} needs. */
  int maxChunkLength();

  /**
   * Writes the sum of the sines named by the first {@code count} indices, starting at their sample
   * {@code at}.
   */
  void render(SineState sines, int[] indices, int count, int at, int length, float[] out);
}
