package cellophone.formats.pattern;

import cellophone.api.Grid;
import cellophone.api.Shape;
import java.io.IOException;
import java.util.stream.IntStream;

/** A pattern stored as runs of live cells, so that empty space costs no memory. */
public final class RunLengthPattern implements CellPattern {
  private final int width;
  private final int height;
  private final int depth;

  /** Four numbers a run: x, row, length and state. */
  private final int[] runs;

  private RunLengthPattern(int width, int height, int depth, int[] runs) {
    this.width = width;
    this.height = height;
    this.depth = depth;
    this.runs = runs;
  }

  /** Collects runs, in any order and around any origin. */
  public static final class Builder {
    private static final long MAX_COORDINATE = 1_000_000_000;

    private final IntStream.Builder runs = IntStream.builder();
    private long left = Long.MAX_VALUE;
    private long top = Long.MAX_VALUE;
    private long right = Long.MIN_VALUE;
    private long bottom = Long.MIN_VALUE;

    /** Adds a horizontal run. Runs of state 0 are ignored. */
    public void add(long x, long row, long length, int state) {
      if (state != 0 && length > 0) {
        runs.add((int) x).add((int) row).add((int) length).add(state);
        left = Math.min(left, x);
        top = Math.min(top, row);
        right = Math.max(right, x + length);
        bottom = Math.max(bottom, row + 1);
      }
    }

    /** Builds the pattern within the bounding box of its live cells. */
    RunLengthPattern buildTrimmed() throws IOException {
      if (right < left) {
        return build(0, 0, 1, 1, 1);
      } else if (Math.max(Math.max(right, bottom), Math.max(-left, -top)) > MAX_COORDINATE) {
        throw new IOException(
            "it spans %d x %d cells, which fits no grid".formatted(right - left, bottom - top));
      }
      return build(left, top, (int) (right - left), (int) (bottom - top), 1);
    }

    boolean liesWithin(long x, long y, int width, int height) {
      return left >= x && top >= y && right <= x + width && bottom <= y + height;
    }

    /** Builds the pattern within a box whose top left is at x and y, and which holds every run. */
    public RunLengthPattern build(long x, long y, int width, int height, int depth) {
      int[] all = runs.build().toArray();
      for (int at = 0; at < all.length; at += 4) {
        all[at] -= (int) x;
        all[at + 1] -= (int) y;
      }
      return new RunLengthPattern(width, height, depth, all);
    }
  }

  /**
   * The same cells in the middle of a box, if they fit it. As in MCell, an odd cell of room is left
   * above and to the left.
   */
  RunLengthPattern centredIn(int boxWidth, int boxHeight) {
    if (width > boxWidth || height > boxHeight) {
      return this;
    }
    int[] moved = runs.clone();
    for (int at = 0; at < moved.length; at += 4) {
      moved[at] += (boxWidth - width + 1) / 2;
      moved[at + 1] += (boxHeight - height + 1) / 2;
    }
    return new RunLengthPattern(boxWidth, boxHeight, 1, moved);
  }

  @Override
  public int width() {
    return width;
  }

  @Override
  public int height() {
    return height;
  }

  @Override
  public int depth() {
    return depth;
  }

  @Override
  public long bytes() {
    return (long) Integer.BYTES * runs.length;
  }

  @Override
  public int highestState() {
    return IntStream.range(0, runs.length / 4).map(run -> runs[4 * run + 3]).max().orElse(0);
  }

  @Override
  public void centreOn(Grid grid, Shape<Grid> shape) {
    grid.clear();
    int left = shape.width() / 2 - width / 2;
    int top = shape.height() / 2 - height / 2;
    int front = shape.depth() / 2 - depth / 2;
    for (int at = 0; at < runs.length; at += 4) {
      int row = (front + runs[at + 1] / height) * shape.height() + top + runs[at + 1] % height;
      for (int x = 0; x < runs[at + 2]; x++) {
        grid.set(left + runs[at] + x, row, runs[at + 3]);
      }
    }
  }
}
