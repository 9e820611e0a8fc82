package cellophone.patch;

/**
 * A processor of the control stage that keeps the piece's time. It runs on while the gallery is
 * closed, and takes actions from its very first sample.
 */
public interface AlwaysRunning {
  /**
   * Called before each block, and before that block's commands.
   *
   * @param closed whether the other modules rest in this block
   * @return whether a processor with a clock needs a tick at the start of the block
   */
  default boolean beforeBlock(long now, boolean closed) {
    return false;
  }
}
