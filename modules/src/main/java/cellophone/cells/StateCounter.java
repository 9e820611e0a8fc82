package cellophone.cells;

import cellophone.api.ByteGrid;
import cellophone.api.Grid;
import cellophone.api.Limits;
import cellophone.api.Shape;
import cellophone.api.ShortGrid;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * Counts the states of a large grid faster than {@link Grid#count} does. Neighbours are often in
 * one state, and each increment of a counter has to wait for the last. So there are eight tables of
 * counters, which the cells of a row take in turn. A byte grid that is larger still goes to a
 * {@link PairCounter}.
 */
public final class StateCounter {
  private static final int TABLES = 8;

  /** With fewer cells for each counter of a table, the tables cost more than they save. */
  private static final int CELLS_A_COUNTER = 32;

  /** With fewer cells, draining a {@link PairCounter} takes most of the time that it saves. */
  private static final int CELLS_FOR_PAIRS = 1_000_000;

  /** Keeps a state's counters from lying a multiple of 4 kB apart, and off other threads' lines. */
  private static final int PADDING = 16;

  private static final int BYTE_SPACING = 256 + PADDING;
  private static final int SHORT_SPACING = Limits.STATES + PADDING;

  private final int tables;
  private final int spacing;
  private final int states;

  /** With several tables its length is a power of two, so that a mask spares the bounds checks. */
  private final int[] counters;

  private final @Nullable PairCounter pairs;

  /** {@code sharers} is the number of counters among which the grid's rows are divided. */
  public StateCounter(Shape<?> shape, int sharers) {
    pairs = countsPairs(shape, sharers) ? new PairCounter() : null;
    tables = tables(shape);
    spacing = spacing(shape);
    states = shape.states();
    counters = new int[length(shape)];
  }

  /** The heap that one takes. */
  public static long bytes(Shape<?> shape, int sharers) {
    return 4L * length(shape) + (countsPairs(shape, sharers) ? PairCounter.BYTES : 0);
  }

  /** The sharers count at the same time, but are drained one after another. */
  private static boolean countsPairs(Shape<?> shape, int sharers) {
    return shape.bits() == 8 && shape.size() / sharers / sharers >= CELLS_FOR_PAIRS;
  }

  private static int tables(Shape<?> shape) {
    return shape.bits() > 1 && shape.size() >= CELLS_A_COUNTER * spacing(shape) ? TABLES : 1;
  }

  private static int spacing(Shape<?> shape) {
    return shape.bits() > 8 ? SHORT_SPACING : BYTE_SPACING;
  }

  private static int length(Shape<?> shape) {
    return tables(shape) == 1
        ? shape.states() + 2 * PADDING
        : 2 * Integer.highestOneBit(TABLES * spacing(shape));
  }

  /** Adds a range of rows to the counts. */
  public void add(Grid grid, int firstRow, int endRow) {
    if (tables == 1) {
      grid.count(firstRow, endRow, counters);
      return;
    }
    // Row by row, so that the loop is soon compiled as a whole method.
    for (int row = firstRow, width = grid.width(); row < endRow; row++) {
      int at = row * width;
      if (grid instanceof ByteGrid bytes) {
        int paired = pairs == null ? 0 : pairs.add(bytes, row);
        add(bytes.cells(), at + paired, at + width, counters);
      } else {
        add(((ShortGrid) grid).cells(), at, at + width, counters);
      }
    }
  }

  private static void add(byte[] cells, int at, int end, int[] counters) {
    int mask = counters.length - 1;
    for (; at <= end - TABLES; at += TABLES) {
      counters[cells[at] & 0xFF]++;
      counters[(BYTE_SPACING + (cells[at + 1] & 0xFF)) & mask]++;
      counters[(2 * BYTE_SPACING + (cells[at + 2] & 0xFF)) & mask]++;
      counters[(3 * BYTE_SPACING + (cells[at + 3] & 0xFF)) & mask]++;
      counters[(4 * BYTE_SPACING + (cells[at + 4] & 0xFF)) & mask]++;
      counters[(5 * BYTE_SPACING + (cells[at + 5] & 0xFF)) & mask]++;
      counters[(6 * BYTE_SPACING + (cells[at + 6] & 0xFF)) & mask]++;
      counters[(7 * BYTE_SPACING + (cells[at + 7] & 0xFF)) & mask]++;
    }
    for (; at < end; at++) {
      counters[cells[at] & 0xFF]++;
    }
  }

  private static void add(short[] cells, int at, int end, int[] counters) {
    int mask = counters.length - 1;
    for (; at <= end - TABLES; at += TABLES) {
      counters[cells[at]]++;
      counters[(SHORT_SPACING + cells[at + 1]) & mask]++;
      counters[(2 * SHORT_SPACING + cells[at + 2]) & mask]++;
      counters[(3 * SHORT_SPACING + cells[at + 3]) & mask]++;
      counters[(4 * SHORT_SPACING + cells[at + 4]) & mask]++;
      counters[(5 * SHORT_SPACING + cells[at + 5]) & mask]++;
      counters[(6 * SHORT_SPACING + cells[at + 6]) & mask]++;
      counters[(7 * SHORT_SPACING + cells[at + 7]) & mask]++;
    }
    for (; at < end; at++) {
      counters[cells[at]]++;
    }
  }

  /** Adds the cells in each state to {@code counts}, and starts again from none. */
  public void drainInto(int[] counts) {
    for (int table = 0; table < tables; table++) {
      for (int state = 0; state < states; state++) {
        counts[state] += counters[table * spacing + state];
      }
      Arrays.fill(counters, table * spacing, table * spacing + states, 0);
    }
    if (pairs != null) {
      pairs.drainInto(counts, states);
    }
  }
}
