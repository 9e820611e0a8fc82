package cellophone.api;

/** An output port. */
public interface Out<F extends Frame> {
  Shape<F> shape();

  /**
   * Returns the frame to fill for this tick, which is sent when the processor returns. It has stale
   * contents, so overwrite all of it. For audio, use {@link #frame} instead.
   *
   * @param span the samples until the next frame is expected
   */
  F next(int span);

  /** The newest frame, or a blank one before the first. For audio, the block being filled. */
  F frame();
}
