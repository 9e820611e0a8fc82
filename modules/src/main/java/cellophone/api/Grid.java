package cellophone.api;

/**
 * The cells of an automaton in one, two or three dimensions. The planes of a 3-D grid lie one after
 * another, so row {@code y} of plane {@code z} is row {@code z * height + y}.
 */
public abstract sealed class Grid extends Frame permits BitGrid, ByteGrid, ShortGrid {
  private final int width;
  private final int rows;
  private long generation;

  Grid(int width, int rows) {
    this.width = width;
    this.rows = rows;
  }

  public final int width() {
    return width;
  }

  /** Height times depth. */
  public final int rows() {
    return rows;
  }

  /** The number of steps since the grid was last seeded. */
  public final long generation() {
    return generation;
  }

  public final void generation(long generation) {
    this.generation = generation;
  }

  public abstract int get(int x, int row);

  public abstract void set(int x, int row, int state);

  /** Writes one row's states to the start of {@code into}. */
  public void row(int row, int[] into) {
    for (int x = 0; x < width; x++) {
      into[x] = get(x, row);
    }
  }

  /** Sets one row's states from the start of {@code states}. */
  public void setRow(int row, int[] states) {
    for (int x = 0; x < width; x++) {
      set(x, row, states[x]);
    }
  }

  /** Adds the number of cells in each state, over a range of rows, to {@code counts}. */
  public abstract void count(int fromRow, int toRow, int[] counts);

  /** Adds the number of cells in each state, over part of one row, to {@code counts}. */
  public void count(int row, int fromX, int toX, int[] counts) {
    for (int x = fromX; x < toX; x++) {
      counts[get(x, row)]++;
    }
  }

  /** Whether a grid of the same shape has the same cells. It stops at the first difference. */
  public abstract boolean sameCells(Grid other);
}
