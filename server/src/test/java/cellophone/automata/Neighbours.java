package cellophone.automata;

import java.util.Arrays;

/** The plainest way to look around a cell, for oracles. */
final class Neighbours {
  private static final int[][] AROUND = {
    {0, -1}, {1, 0}, {0, 1}, {-1, 0}, {-1, -1}, {1, -1}, {1, 1}, {-1, 1}
  };

  private Neighbours() {}

  static int[] of(int[][] cells, int x, int y, boolean moore, boolean wrap) {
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
