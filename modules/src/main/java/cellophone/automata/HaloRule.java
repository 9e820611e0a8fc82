package cellophone.automata;

import static java.util.Objects.requireNonNull;

import cellophone.api.Bands;
import cellophone.api.Dice;
import cellophone.api.Grid;
import cellophone.api.Setup;
import cellophone.api.Shape;
import java.util.Arrays;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * A rule that reads a copy of the grid with a margin (a halo) around it, so that every neighbour is
 * at a fixed offset whether or not the edges wrap.
 */
abstract class HaloRule implements Rule, Bands.Task {
  private final Shape<Grid> shape;
  private final int margin;
  private final int marginZ;
  private final int rowStride;
  private final int planeStride;
  private final Bands bands;
  private final Supplier<byte[]> padded;
  private final Supplier<int[][]> rows;
  private @Nullable Grid to;
  private long key;

  /** The grid may have up to 256 states. */
  HaloRule(Setup setup, Shape<Grid> shape, int margin) {
    this.shape = shape;
    this.margin = margin;
    marginZ = shape.depth() > 1 ? 1 : 0;
    rowStride = shape.width() + 2 * margin;
    planeStride = rowStride * (shape.height() + 2 * margin);
    int size = planeStride * (shape.depth() + 2 * marginZ);
    bands = setup.bands();
    padded = setup.scratch(size, () -> new byte[size]);
    rows =
        setup.scratch(
            4L * shape.width() * bands.count(), () -> new int[bands.count()][shape.width()]);
  }

  /**
   * Writes the next states of one row.
   *
   * @param at the index of the row's first cell in {@code cells}, whose bytes are unsigned
   * @param key the key for this row's random numbers
   */
  abstract void stepRow(byte[] cells, int at, int[] next, int band, long key);

  /** Called once for each generation, before its rows. */
  void prepare(Grid from) {}

  /** The copy's memory, with more than a byte a cell. Others may use it between steps. */
  final Supplier<byte[]> workspace() {
    return padded;
  }

  final int offset(int dx, int dy, int dz) {
    return dz * planeStride + dy * rowStride + dx;
  }

  /** Decides whether the cell at a relative position is a neighbour. */
  @FunctionalInterface
  interface NeighbourTest {
    boolean counts(int dx, int dy, int dz);
  }

  /** The array offsets of the adjacent cells that pass the test. */
  final int[] offsets(NeighbourTest test) {
    return IntStream.range(0, 27)
        .filter(
            i ->
                i != 13
                    && Math.abs(i / 9 - 1) <= marginZ
                    && test.counts(i % 3 - 1, i / 3 % 3 - 1, i / 9 - 1))
        .map(i -> offset(i % 3 - 1, i / 3 % 3 - 1, i / 9 - 1))
        .toArray();
  }

  static boolean sharesFace(int dx, int dy, int dz) {
    return Math.abs(dx) + Math.abs(dy) + Math.abs(dz) == 1;
  }

  @Override
  public final void step(Grid from, Grid to, boolean wrap, long key) {
    this.to = to;
    this.key = key;
    prepare(from);
    for (int z = -marginZ; z < shape.depth() + marginZ; z++) {
      for (int y = -margin; y < shape.height() + margin; y++) {
        pad(from, y, z, wrap);
      }
    }
    bands.run(shape.rows(), shape.width(), this);
  }

  private void pad(Grid from, int y, int z, boolean wrap) {
    byte[] cells = padded.get();
    int width = shape.width();
    int at = offset(margin, y + margin, z + marginZ);
    if (!wrap && (y < 0 || y >= shape.height() || z < 0 || z >= shape.depth())) {
      Arrays.fill(cells, at - margin, at + width + margin, (byte) 0);
      return;
    }
    int[] row = rows.get()[0];
    from.row(
        Math.floorMod(z, shape.depth()) * shape.height() + Math.floorMod(y, shape.height()), row);
    for (int x = 0; x < width; x++) {
      cells[at + x] = (byte) row[x];
    }
    for (int x = 1; x <= margin; x++) {
      cells[at - x] = (byte) (wrap ? row[Math.floorMod(-x, width)] : 0);
      cells[at + width - 1 + x] = (byte) (wrap ? row[(x - 1) % width] : 0);
    }
  }

  @Override
  public final void run(int band, int firstRow, int endRow) {
    int[] next = rows.get()[band];
    for (int row = firstRow; row < endRow; row++) {
      stepRow(
          padded.get(),
          offset(margin, row % shape.height() + margin, row / shape.height() + marginZ),
          next,
          band,
          Dice.bits(key, row));
      requireNonNull(to).setRow(row, next);
    }
  }
}
