package cellophone.api;

/** An output port. */
public interface Out<F extends Frame> {
  Shape<F> shape();

  /**
   * Gives the frame to fill for this tick, which goes out when the processor returns. It holds
   * stale contents, so write all of it. Not for audio, which has a frame every block.
   *
   * @param span the samples until the next frame is expected
   */
  F next(int span);

  /** The newest frame, or a blank one before the first. For audio, the block being filled. */
  F frame();
}
