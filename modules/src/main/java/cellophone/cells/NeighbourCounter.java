package cellophone.cells;

import java.util.Arrays;

/**
 * Counts the live cells in a wide {@link Neighbourhood} of each cell, row after row.
 *
 * <p>Moving down a row, a neighbourhood gains its lower edge and loses its upper one. These edges
 * are cut into segments whose change fits a byte. A square's segment is summed by doubling, a
 * diamond's follows from the one diagonally above, and a circle's is summed cell by cell.
 *
 * <p>Rows are always joined end to end; dead edges are a gap of dead cells at the join. The loops
 * are written for the compiler to vectorise, which it does only if all arrays have the same type
 * and index. So shifted rows are first copied, and counts are lanes of longs.
 */
public final class NeighbourCounter {
  private static final int SEGMENT = Byte.MAX_VALUE;
  private static final int DIAGONAL_SEGMENTS = Neighbourhood.MAX_RANGE / SEGMENT + 1;

  /** A 1 in both halves of a long. */
  private static final long PAIR = 1L << 32 | 1;

  private final int width;
  private final int height;

  /**
   * Element i of array k has the counts of cell 8i + k, and in its high half of cell 8i + k + 4.
   */
  private final long[][] counts;

  private final long[] changeLanes;
  private final byte[] change;
  private final byte[] columnChange;
  private final byte[] gained;
  private final byte[] lost;

  // For a diamond, the last change of each segment that rises to the right, and of each that falls.
  private final byte[][] rising;
  private final byte[][] falling;

  private byte[] live = {};
  private Neighbourhood neighbourhood = new Neighbourhood(Neighbourhood.Outline.SQUARE, 1);
  private boolean wrap;

  /** The width, with the gap for dead edges. */
  private int period;

  /** Rows above this count as dead, which lets all sums start from 0. */
  private int top;

  /** The row that {@link #counts} is for. */
  private int y;

  public NeighbourCounter(int width, int height) {
    this.width = width;
    this.height = height;
    changeLanes = new long[(width + 7) / 8];
    counts = new long[4][changeLanes.length];
    int length = width + Neighbourhood.MAX_RANGE;
    change = new byte[length];
    columnChange = new byte[length];
    gained = new byte[length];
    lost = new byte[length];
    rising = new byte[DIAGONAL_SEGMENTS][length];
    falling = new byte[DIAGONAL_SEGMENTS][length];
  }

  /** The heap that one takes. */
  public static long bytes(int width) {
    return 5L * width + (4L + 2 * DIAGONAL_SEGMENTS) * (width + Neighbourhood.MAX_RANGE);
  }

  /**
   * Makes {@code firstRow} the next row. This costs as much as twice the range in rows.
   *
   * @param live 1 for each live cell and 0 for any other, row after row
   */
  public void start(byte[] live, Neighbourhood neighbourhood, boolean wrap, int firstRow) {
    this.live = live;
    this.neighbourhood = neighbourhood;
    this.wrap = wrap;
    int range = neighbourhood.range();
    period = wrap ? width : width + range;
    top = wrap ? firstRow - range : Math.max(0, firstRow - range);
    for (long[] each : counts) {
      Arrays.fill(each, 0);
    }
    for (int segment = 0; segment * SEGMENT <= range; segment++) {
      clear(rising[segment]);
      clear(falling[segment]);
    }
    for (y = top - range - 1; y < firstRow - 1; ) {
      nextRow();
    }
  }

  /** Counts for the next row. */
  public void nextRow() {
    y++;
    int range = neighbourhood.range();
    if (neighbourhood.outline() == Neighbourhood.Outline.DIAMOND) {
      for (int near = 0; near <= range; near += SEGMENT) {
        int far = Math.min(range, near + SEGMENT - 1);
        moveDiagonals(rising[near / SEGMENT], 1, near, far);
        // The corners at the top and the bottom belong to the rising edges.
        moveDiagonals(falling[near / SEGMENT], -1, Math.max(1, near), far);
      }
      return;
    }
    for (int left = -range; left <= range; left += SEGMENT) {
      int length = Math.min(SEGMENT, range - left + 1);
      if (neighbourhood.outline() == Neighbourhood.Outline.SQUARE) {
        moveStraightEdges(left, length);
      } else {
        moveArcs(left, length);
      }
    }
  }

  /**
   * Finds the row's cells whose count, with their own cell in it, is from {@code least} to {@code
   * most}. Each gets a 1 in its {@linkplain ByteLanes lane}; lanes past the width are undefined.
   */
  public void select(int least, int most, long[] lanes) {
    // The top bit of a half stays set unless the subtraction borrows it.
    long fromLeast = (0x8000_0000L - least) * PAIR;
    long toMost = (0x8000_0000L + most) * PAIR;
    Arrays.fill(lanes, 0);
    for (int k = 0; k < counts.length; k++) {
      select(counts[k], fromLeast, toMost, 31 - 8 * k, lanes);
    }
  }

  private static void select(long[] pairs, long fromLeast, long toMost, int shift, long[] lanes) {
    for (int i = 0; i < lanes.length; i++) {
      lanes[i] |= ((pairs[i] + fromLeast) & (toMost - pairs[i]) & (PAIR << 31)) >>> shift;
    }
  }

  private void moveStraightEdges(int left, int length) {
    int range = neighbourhood.range();
    clear(columnChange);
    addDifference(columnChange, left, y + range, left, y - range - 1);
    System.arraycopy(columnChange, 0, change, 0, period);
    for (int bit = Integer.highestOneBit(length) / 2, summed = 1; bit > 0; bit /= 2) {
      addShifted(change, summed);
      summed *= 2;
      if ((length & bit) != 0) {
        addShifted(columnChange, summed++);
      }
    }
    addChangeToCounts();
  }

  /** The segments run from {@code near} to {@code far} columns from the middle, on both sides. */
  private void moveDiagonals(byte[] sums, int side, int near, int far) {
    int lower = y + neighbourhood.range();
    int upper = y - neighbourhood.range() - 1;
    copyRotated(sums, 0, period, side, change);
    addDifference(change, side * near, lower - near, side * (far + 1), lower - far - 1);
    addDifference(change, -side * (near - 1), upper + near - 1, -side * far, upper + far);
    System.arraycopy(change, 0, sums, 0, period);
    addChangeToCounts();
  }

  private void moveArcs(int left, int length) {
    clear(change);
    for (int dx = left; dx < left + length; dx++) {
      int reach = neighbourhood.reach(dx);
      addDifference(change, dx, y + reach, dx, y - reach - 1);
    }
    addChangeToCounts();
  }

  private void addChangeToCounts() {
    for (int i = 0; i < changeLanes.length; i++) {
      // With 128 added, each lane is unsigned.
      changeLanes[i] = ByteLanes.load(change, 8 * i, width) ^ (ByteLanes.ONES << 7);
    }
    for (int k = 0; k < counts.length; k++) {
      addToPairs(counts[k], changeLanes, 8 * k);
    }
  }

  private static void addToPairs(long[] pairs, long[] lanes, int shift) {
    for (int i = 0; i < pairs.length; i++) {
      pairs[i] += (lanes[i] >>> shift & 0xFF * PAIR) - 128 * PAIR;
    }
  }

  private void clear(byte[] sums) {
    Arrays.fill(sums, 0, period, (byte) 0);
  }

  /** Adds element {@code x + dx} to the change at each x. */
  private void addShifted(byte[] from, int dx) {
    copyRotated(from, 0, period, dx, gained);
    for (int x = 0; x < period; x++) {
      change[x] = (byte) (change[x] + gained[x]);
    }
  }

  /** At each x, adds one cell and subtracts another. Each is given by its offset and its row. */
  private void addDifference(byte[] sums, int gainedDx, int gainedRow, int lostDx, int lostRow) {
    copyRow(gainedRow, gainedDx, gained);
    copyRow(lostRow, lostDx, lost);
    for (int x = 0; x < period; x++) {
      sums[x] = (byte) (sums[x] + gained[x] - lost[x]);
    }
  }

  /** Puts the row's cell {@code x + dx} at each x. */
  private void copyRow(int row, int dx, byte[] into) {
    boolean dead = row < top || (!wrap && row >= height);
    if (dead || !wrap) {
      clear(into);
    }
    if (!dead) {
      copyRotated(live, Math.floorMod(row, height) * width, width, dx, into);
    }
  }

  /** Copies up to a period of elements, so that element {@code x + dx} lands at x. */
  private void copyRotated(byte[] from, int at, int length, int dx, byte[] into) {
    int split = Math.floorMod(dx, period);
    System.arraycopy(from, at, into, period - split, Math.min(split, length));
    if (split < length) {
      System.arraycopy(from, at + split, into, 0, length - split);
    }
  }
}
