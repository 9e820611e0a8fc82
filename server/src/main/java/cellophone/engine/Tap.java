package cellophone.engine;

import cellophone.api.Frame;

/**
 * Reads an output port on its stage's thread, where a live run must not wait or allocate. Offline,
 * frames may come on a thread that helps the audio stage: in order and one at a time for one port,
 * but at the same time as those of another.
 */
@FunctionalInterface
public interface Tap {
  /** Called for each frame that the port publishes. The frame is valid only during the call. */
  void onFrame(Frame frame);

  /**
   * Called after each block, once the port has published a frame; never for audio. A tap that is
   * new, or has skipped frames, can catch up here.
   *
   * @param now the first sample of the next block
   */
  default void onBlockEnd(Frame newest, long now) {}

  /** Called once a rebuild has retired the port. It runs on the rebuilding thread, not a stage. */
  default void onRetired() {}
}
