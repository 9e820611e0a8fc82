package cellophone.cells;

import cellophone.api.ByteGrid;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.nio.ByteOrder;
import java.util.Arrays;

/**
 * Counts the cells of a byte grid two at a time, with a counter for each pair of states. Counting
 * is bound by its stores, and this halves them. As in {@link StateCounter}, several tables take
 * turns.
 */
final class PairCounter {
  private static final int TABLES = 4;

  /** A little over the number of pairs, so that no pair's counters lie a multiple of 4 kB apart. */
  private static final int SPACING = 256 * 256 + 144;

  /** The heap that one takes. */
  static final long BYTES = 4L * TABLES * SPACING;

  /** Reading each pair by itself is twice as fast as taking them from a long. */
  private static final VarHandle PAIRS =
      MethodHandles.byteArrayViewVarHandle(char[].class, ByteOrder.LITTLE_ENDIAN);

  /** In each table, a pair is at 256 times its right state plus its left. */
  private final int[] counters = new int[TABLES * SPACING];

  /** Counts a row from its start, and returns how many cells that took: all but up to seven. */
  int add(ByteGrid grid, int row) {
    int at = row * grid.width();
    int taken = grid.width() & -8;
    add(grid.cells(), at, at + taken, counters);
    return taken;
  }

  private static void add(byte[] cells, int at, int end, int[] counters) {
    for (; at < end; at += 8) {
      counters[(char) PAIRS.get(cells, at)]++;
      counters[SPACING + (char) PAIRS.get(cells, at + 2)]++;
      counters[2 * SPACING + (char) PAIRS.get(cells, at + 4)]++;
      counters[3 * SPACING + (char) PAIRS.get(cells, at + 6)]++;
    }
  }

  /** Adds the cells in each state to {@code counts}, and starts again from none. */
  void drainInto(int[] counts, int states) {
    for (int right = 0; right < states; right++) {
      int first = 256 * right;
      int withRight = 0;
      for (int left = 0; left < states; left++) {
        int at = first + left;
        int pairs =
            counters[at]
                + counters[SPACING + at]
                + counters[2 * SPACING + at]
                + counters[3 * SPACING + at];
        counts[left] += pairs;
        withRight += pairs;
      }
      counts[right] += withRight;
      for (int at = first; at < counters.length; at += SPACING) {
        Arrays.fill(counters, at, at + states, 0);
      }
    }
  }
}
