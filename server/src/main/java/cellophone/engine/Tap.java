package cellophone.engine;

import cellophone.api.Frame;

/**
 * Watches an output port, on the thread of its stage. In a live run it never waits or allocates.
 */
@FunctionalInterface
public interface Tap {
  /** A frame has gone out. Copy what is wanted; the frame is only lent. */
  void onFrame(Frame frame);

  /**
   * A block has ended. A tap that has skipped frames, or is new, can catch up here.
   *
   * @param now the first sample of the next block
   */
  default void onBlockEnd(Frame newest, long now) {}
}
