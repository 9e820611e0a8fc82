package cellophone.formats;

import cellophone.api.Grid;
import java.util.stream.IntStream;

/** A block of cells to start from. It keeps only those that are not 0, so it may be vast. */
public final class CellPattern {
  private final int width;
  private final int height;
  private final int depth;

  /** Four numbers a run of cells: x, row, length and state. */
  private final int[] runs;

  public CellPattern(int width, int height, int depth, int[] runs) {
    this.width = width;
    this.height = height;
    this.depth = depth;
    this.runs = runs;
  }

  public int width() {
    return width;
  }

  public int height() {
    return height;
  }

  public int depth() {
    return depth;
  }

  public int highestState() {
    return IntStream.range(0, runs.length / 4).map(run -> runs[4 * run + 3]).max().orElse(0);
  }

  /** Clears a grid that is large enough, and draws the pattern in its middle. */
  public void centreOn(Grid grid, int gridHeight) {
    grid.clear();
    int left = (grid.width() - width) / 2;
    int top = (gridHeight - height) / 2;
    int front = (grid.rows() / gridHeight - depth) / 2;
    for (int at = 0; at < runs.length; at += 4) {
      int row = (front + runs[at + 1] / height) * gridHeight + top + runs[at + 1] % height;
      for (int x = 0; x < runs[at + 2]; x++) {
        grid.set(left + runs[at] + x, row, runs[at + 3]);
      }
    }
  }
}
