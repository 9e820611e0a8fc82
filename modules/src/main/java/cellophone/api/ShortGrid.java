package cellophone.api;

import java.util.Arrays;

/** A grid at 16 bits a cell. */
public final class ShortGrid extends Grid {
  private final short[] cells;

  ShortGrid(int width, int rows) {
    super(width, rows);
    cells = new short[width * rows];
  }

  /** The grid's own array, row after row without padding. */
  public short[] cells() {
    return cells;
  }

  @Override
  public int get(int x, int row) {
    return cells[row * width() + x];
  }

  @Override
  public void set(int x, int row, int state) {
    cells[row * width() + x] = (short) state;
  }

  @Override
  public void count(int fromRow, int toRow, int[] counts) {
    for (int at = fromRow * width(), end = toRow * width(); at < end; at++) {
      counts[cells[at]]++;
    }
  }

  @Override
  public void count(int row, int fromX, int toX, int[] counts) {
    for (int at = row * width() + fromX, end = row * width() + toX; at < end; at++) {
      counts[cells[at]]++;
    }
  }

  @Override
  public boolean sameCells(Grid other) {
    return Arrays.equals(cells, ((ShortGrid) other).cells);
  }

  @Override
  public void clear() {
    Arrays.fill(cells, (short) 0);
    generation(0);
  }

  @Override
  public void copy(Frame source) {
    ShortGrid grid = (ShortGrid) source;
    System.arraycopy(grid.cells, 0, cells, 0, cells.length);
    generation(grid.generation());
  }
}
