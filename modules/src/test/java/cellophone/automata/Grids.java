package cellophone.automata;

import cellophone.api.Grid;
import cellophone.harness.CapturedOutput;
import java.util.Arrays;
import java.util.stream.Stream;

/** The plainest ways to read a grid, for oracles. */
final class Grids {
  private static final int[][] AROUND = {
    {0, -1}, {1, 0}, {0, 1}, {-1, 0}, {-1, -1}, {1, -1}, {1, 1}, {-1, 1}
  };

  private Grids() {}

  /** The cells, row after row. */
  static int[] flat(Grid grid) {
    return Stream.of(CapturedOutput.cells(grid)).flatMapToInt(Arrays::stream).toArray();
  }

  static int[] neighbours(int[][] cells, int x, int y, boolean moore, boolean wrap) {
    return Arrays.stream(AROUND, 0, moore ? 8 : 4)
        .mapToInt(step -> at(cells, x + step[0], y + step[1], wrap))
        .toArray();
  }

  static int at(int[][] cells, int x, int y, boolean wrap) {
    int row = Math.floorMod(y, cells.length);
    int column = Math.floorMod(x, cells[0].length);
    return wrap || (row == y && column == x) ? cells[row][column] : 0;
  }
}
