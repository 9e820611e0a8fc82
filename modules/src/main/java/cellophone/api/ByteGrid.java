package cellophone.api;

import java.util.Arrays;

/** A grid of up to 256 states, at one unsigned byte a cell. */
public final class ByteGrid extends Grid {
  private final byte[] cells;

  ByteGrid(int width, int rows) {
    super(width, rows);
    cells = new byte[width * rows];
  }

  /** The grid's own array, row after row without padding. */
  public byte[] cells() {
    return cells;
  }

  @Override
  public int get(int x, int row) {
    return cells[row * width() + x] & 0xFF;
  }

  @Override
  public void set(int x, int row, int state) {
    cells[row * width() + x] = (byte) state;
  }

  @Override
  public void setRow(int row, int[] states) {
    for (int x = 0, width = width(), at = row * width; x < width; x++) {
      cells[at + x] = (byte) states[x];
    }
  }

  @Override
  public void count(int fromRow, int toRow, int[] counts) {
    for (int at = fromRow * width(), end = toRow * width(); at < end; at++) {
      counts[cells[at] & 0xFF]++;
    }
  }

  @Override
  public boolean sameCells(Grid other) {
    return Arrays.equals(cells, ((ByteGrid) other).cells);
  }

  @Override
  public void clear() {
    Arrays.fill(cells, (byte) 0);
    generation(0);
  }

  @Override
  public void copy(Frame source) {
    ByteGrid grid = (ByteGrid) source;
    System.arraycopy(grid.cells, 0, cells, 0, cells.length);
    generation(grid.generation());
  }
}
