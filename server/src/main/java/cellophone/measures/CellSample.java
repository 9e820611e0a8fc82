package cellophone.measures;

import cellophone.api.ByteGrid;
import cellophone.api.Grid;
import cellophone.api.Shape;
import cellophone.api.ShortGrid;
import cellophone.colour.Palette;
import java.util.Arrays;
import java.util.SplittableRandom;

/** One cell from each part of a lattice, at random within it, so that stripes do not alias. */
final class CellSample {
  private static final int SIDE = 64;

  final int width;
  final int height;
  final boolean isWhole;

  /** Of each cell in the page's colours, as {@link FlashCounter} has them. */
  final int[] luminances;

  private final int[] palette;
  private final int[] xs;
  private final int[] rows;

  /** The same places, in a grid's array of bytes or shorts. */
  private final int[] places;

  /** The hash is the sum of the states times these, so no step of it waits for a product. */
  private final long[] weights;

  private final int[] counts;
  private int[] cells;
  private int[] previous;
  long hash;
  double changedShare;
  double variety;

  CellSample(Shape<?> shape) {
    width = Math.min(SIDE, shape.width());
    height = Math.min(SIDE, shape.rows());
    isWhole = width * height == shape.size();
    luminances = new int[width * height];
    cells = new int[luminances.length];
    previous = new int[luminances.length];
    counts = new int[shape.states()];
    palette = new int[shape.states()];
    Arrays.setAll(
        palette, state -> FlashCounter.luminance(Palette.HEAT.colour(state, shape.states())));
    SplittableRandom random = new SplittableRandom(0);
    xs = new int[cells.length];
    rows = new int[cells.length];
    places = new int[cells.length];
    for (int i = 0; i < places.length; i++) {
      xs[i] = within(i % width, width, shape.width(), random);
      rows[i] = within(i / width, height, shape.rows(), random);
      places[i] = rows[i] * shape.width() + xs[i];
    }
    weights = random.longs(cells.length).toArray();
  }

  private static int within(long part, int parts, int length, SplittableRandom random) {
    return random.nextInt((int) (part * length / parts), (int) ((part + 1) * length / parts));
  }

  int states() {
    return counts.length;
  }

  void take(Grid grid) {
    int[] spare = previous;
    previous = cells;
    cells = spare;
    gather(grid);
    long sum = 0;
    int changed = 0;
    for (int i = 0; i < cells.length; i++) {
      sum += weights[i] * cells[i];
      // 1 if they differ. A branch would be mispredicted half of the time.
      changed += -(cells[i] ^ previous[i]) >>> 31;
    }
    hash = sum;
    changedShare = (double) changed / cells.length;
    variety = 1 - (double) shadeAndCount() / cells.length;
  }

  private void gather(Grid grid) {
    if (grid instanceof ShortGrid shorts) {
      short[] all = shorts.cells();
      for (int i = 0; i < places.length; i++) {
        cells[i] = all[places[i]];
      }
    } else if (grid instanceof ByteGrid bytes) {
      byte[] all = bytes.cells();
      for (int i = 0; i < places.length; i++) {
        cells[i] = all[places[i]] & 0xFF;
      }
    } else {
      for (int i = 0; i < places.length; i++) {
        cells[i] = grid.get(xs[i], rows[i]);
      }
    }
  }

  /** Returns how many cells are in the commonest state. */
  private int shadeAndCount() {
    Arrays.fill(counts, 0);
    for (int i = 0; i < cells.length; i++) {
      int state = Math.min(counts.length - 1, cells[i]);
      luminances[i] = palette[state];
      counts[state]++;
    }
    int commonest = 0;
    for (int count : counts) {
      commonest = Math.max(commonest, count);
    }
    return commonest;
  }
}
