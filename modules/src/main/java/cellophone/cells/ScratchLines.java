package cellophone.cells;

/**
 * The layout of a kernel's working rows, which share one array. Separate arrays could end up just
 * under 4 kB apart. The processor then mistakes a load from one for a dependency on the last store
 * to another (4K aliasing), which costs a third of the speed.
 */
final class ScratchLines {
  private ScratchLines() {}

  /**
   * The distance between lines: a multiple of 1 kB that holds a row in whole vectors, plus a
   * neighbour at each end.
   */
  static int spacing(int width) {
    return (width + 128 + 1023) & -1024;
  }
}
