package cellophone.picture;

/** Where each pixel along one side of the screen lies among the cells. */
final class Axis {
  /** The pixels that the picture covers, from the first to before the last. */
  final int start;

  final int end;

  /** Pixels to a cell. */
  final double scale;

  /** The pixel at which cell 0 begins. */
  final double origin;

  final int lastCell;

  /** For each pixel: its cell, and the weights of the cell before, of that one, and of the next. */
  final int[] cell;

  final float[] before;
  final float[] own;
  final float[] after;

  /**
   * @param length the pixels that the shown cells take, centred on the screen
   * @param first the first cell that is shown
   * @param squares whether a cell's weight is its share of the pixel, and not a quadratic B-spline
   */
  Axis(int pixels, int length, double first, int shown, int cells, boolean squares) {
    int margin = (pixels - length) >> 1;
    start = Math.max(0, margin);
    end = Math.min(pixels, margin + length);
    scale = (double) length / shown;
    origin = margin - first * scale;
    lastCell = cells - 1;
    cell = new int[pixels];
    before = new float[pixels];
    own = new float[pixels];
    after = new float[pixels];
    for (int pixel = start; pixel < end; pixel++) {
      double place = (pixel + 0.5 - origin) / scale;
      // The shader adds as much, so that a pixel's centre on a cell's edge falls to the same side.
      cell[pixel] = clamp((int) (place + 0.001));
      double f = Math.max(0, place - cell[pixel]);
      double sharpness = Math.max(1, scale);
      before[pixel] = (float) (squares ? Math.max(0, 0.5 - f * sharpness) : (1 - f) * (1 - f) / 2);
      after[pixel] = (float) (squares ? Math.max(0, 0.5 - (1 - f) * sharpness) : f * f / 2);
      own[pixel] = 1 - before[pixel] - after[pixel];
    }
  }

  int clamp(int index) {
    return Math.max(0, Math.min(lastCell, index));
  }

  /** The first pixel after this one that lies in another cell, or else {@link #end}. */
  int endOfCell(int pixel) {
    int next = pixel + 1;
    while (next < end && cell[next] == cell[pixel]) {
      next++;
    }
    return next;
  }
}
