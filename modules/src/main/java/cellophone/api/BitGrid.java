package cellophone.api;

import java.util.Arrays;

/** A grid of two states, at one bit a cell. */
public final class BitGrid extends Grid {
  private final int stride;
  private final long[] words;

  BitGrid(int width, int rows) {
    super(width, rows);
    stride = (width + 63) / 64;
    words = new long[stride * rows];
  }

  /**
   * The grid's own array, row after row. Cell x is bit {@code x % 64} of word {@code x / 64} of its
   * row. Bits past the width must be 0.
   */
  public long[] words() {
    return words;
  }

  /** The number of words in a row. */
  public int stride() {
    return stride;
  }

  @Override
  public int get(int x, int row) {
    return (int) (words[row * stride + (x >> 6)] >>> x) & 1;
  }

  @Override
  public void set(int x, int row, int state) {
    int at = row * stride + (x >> 6);
    words[at] = (words[at] & ~(1L << x)) | ((state & 1L) << x);
  }

  @Override
  public void count(int fromRow, int toRow, int[] counts) {
    int ones = 0;
    for (int at = fromRow * stride; at < toRow * stride; at++) {
      ones += Long.bitCount(words[at]);
    }
    counts[0] += (toRow - fromRow) * width() - ones;
    counts[1] += ones;
  }

  @Override
  public boolean sameCells(Grid other) {
    return Arrays.equals(words, ((BitGrid) other).words);
  }

  @Override
  public void clear() {
    Arrays.fill(words, 0);
    generation(0);
  }

  @Override
  public void copy(Frame source) {
    BitGrid grid = (BitGrid) source;
    System.arraycopy(grid.words, 0, words, 0, words.length);
    generation(grid.generation());
  }
}
