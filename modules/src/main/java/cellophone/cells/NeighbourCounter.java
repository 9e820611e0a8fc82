package cellophone.cells;

import java.util.Arrays;

/**
 * Counts the live cells in a wide {@link Neighbourhood} of each cell, row after row.
 *
 * <p>Moving down a row, a neighbourhood gains its lower edge and loses its upper one. For a square
 * or a diamond that change follows from a neighbouring cell's change and four cells, so the range
 * costs nothing. A circle's edges are summed cell by cell.
 *
 * <p>Rows are always joined end to end; dead edges are a gap of dead cells at the join. Shifted
 * rows are copied before they are added, since the compiler vectorises only a loop whose arrays all
 * have the same index.
 */
public final class NeighbourCounter {
  /** How many differences of two cells a byte can sum. */
  private static final int DIFFERENCES_IN_A_BYTE = Byte.MAX_VALUE;

  private final int width;
  private final int height;
  private final int[] counts;
  private final byte[] gained;
  private final byte[] lost;
  private final byte[] differences;

  // A diamond's change along its edges that rise to the right, and along those that fall.
  private final int[] rising;
  private final int[] falling;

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
    int length = width + Neighbourhood.MAX_RANGE;
    counts = new int[width];
    gained = new byte[length];
    lost = new byte[length];
    differences = new byte[length];
    rising = new int[length];
    falling = new int[length];
  }

  /** The heap that one takes. */
  public static long bytes(int width) {
    return 15L * (width + Neighbourhood.MAX_RANGE);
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
    Arrays.fill(counts, 0);
    Arrays.fill(rising, 0, period, 0);
    Arrays.fill(falling, 0, period, 0);
    for (y = top - range - 1; y < firstRow - 1; ) {
      nextRow();
    }
  }

  /** The next row's counts, the middle cell included. The array is valid until the next call. */
  public int[] nextRow() {
    y++;
    switch (neighbourhood.outline()) {
      case SQUARE -> moveSquares(neighbourhood.range());
      case DIAMOND -> moveDiamonds(neighbourhood.range());
      case CIRCLE -> moveCircles(neighbourhood.range());
    }
    return counts;
  }

  private void moveSquares(int range) {
    int lower = y + range;
    int upper = y - range - 1;
    clearDifferences();
    addDifferences(0, lower, 0, upper);
    int change = 0;
    for (int x = Math.floorMod(-range - 1, period), n = 0; n <= 2 * range; n++) {
      change += differences[x];
      x = x + 1 == period ? 0 : x + 1;
    }
    copyRotated(differences, 0, period, range, gained);
    copyRotated(differences, 0, period, -range - 1, lost);
    for (int x = 0; x < counts.length; x++) {
      change += gained[x] - lost[x];
      counts[x] += change;
    }
  }

  private void moveDiamonds(int range) {
    int first = rising[0];
    System.arraycopy(rising, 1, rising, 0, period - 1);
    rising[period - 1] = first;
    clearDifferences();
    addDifferences(0, y + range, range + 1, y - 1);
    addDifferences(1, y - range - 2, -range, y - 1);
    addDifferencesTo(rising, period);

    int last = falling[period - 1];
    System.arraycopy(falling, 0, falling, 1, period - 1);
    falling[0] = last;
    clearDifferences();
    addDifferences(-1, y + range - 1, -range - 1, y - 1);
    addDifferences(0, y - range - 1, range, y - 1);
    addDifferencesTo(falling, period);

    for (int x = 0; x < counts.length; x++) {
      counts[x] += rising[x] + falling[x];
    }
  }

  private void moveCircles(int range) {
    for (int left = -range; left <= range; left += DIFFERENCES_IN_A_BYTE) {
      clearDifferences();
      for (int dx = left; dx <= range && dx < left + DIFFERENCES_IN_A_BYTE; dx++) {
        int reach = neighbourhood.reach(dx);
        addDifferences(dx, y + reach, dx, y - reach - 1);
      }
      addDifferencesTo(counts, width);
    }
  }

  private void clearDifferences() {
    Arrays.fill(differences, 0, period, (byte) 0);
  }

  /** For each x, adds one cell and subtracts another. Each is given by its offset and its row. */
  private void addDifferences(int gainedDx, int gainedRow, int lostDx, int lostRow) {
    copyRow(gainedRow, gainedDx, gained);
    copyRow(lostRow, lostDx, lost);
    for (int x = 0; x < period; x++) {
      differences[x] = (byte) (differences[x] + gained[x] - lost[x]);
    }
  }

  private void addDifferencesTo(int[] sums, int length) {
    for (int x = 0; x < length; x++) {
      sums[x] += differences[x];
    }
  }

  /** Puts the row's cell {@code x + dx} at each x. */
  private void copyRow(int row, int dx, byte[] into) {
    boolean dead = row < top || (!wrap && row >= height);
    if (dead || !wrap) {
      Arrays.fill(into, 0, period, (byte) 0);
    }
    if (!dead) {
      copyRotated(live, Math.floorMod(row, height) * width, width, dx, into);
    }
  }

  /** Copies up to a period of cells, so that cell {@code x + dx} lands at x. */
  private void copyRotated(byte[] from, int at, int length, int dx, byte[] into) {
    int split = Math.floorMod(dx, period);
    System.arraycopy(from, at, into, period - split, Math.min(split, length));
    if (split < length) {
      System.arraycopy(from, at + split, into, 0, length - split);
    }
  }
}
