package cellophone.cells;

/**
 * A kernel keeps its lines of working figures in one array. As arrays of their own they may come to
 * lie just short of 4 kB apart. Then the processor takes a load from one for the last store to
 * another, and waits, which costs a third of the speed.
 */
final class ScratchLines {
  private ScratchLines() {}

  /** A multiple of 1 kB that holds a row in whole vectors, with a neighbour at each end. */
  static int spacing(int width) {
    return (width + 128 + 1023) & -1024;
  }
}
