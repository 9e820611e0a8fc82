package cellophone.automata;

import cellophone.api.Grid;
import cellophone.api.Hints;
import cellophone.api.Limits;
import cellophone.api.Setup;
import cellophone.api.Shape;
import cellophone.api.Type;
import cellophone.api.Types;
import cellophone.formats.pattern.Bounds;
import cellophone.formats.pattern.CellPattern;
import cellophone.formats.pattern.PatternFile;
import java.util.function.ToIntFunction;

/**
 * The fixed settings of an automaton: the shape of its grid, and its generation 0.
 *
 * @param wraps the default of {@code edges}
 */
record GridSettings(Shape<Grid> shape, InitialGrid start, boolean wraps) {
  private static final int MIN_SIDE = 3;
  private static final int MAX_SIDE = Limits.CELLS / MIN_SIDE;
  private static final int CUBE_SIDE = 12;
  private static final int SQUARE_SIDE = 24;

  /** A square of this side fits a voice. */
  private static final int MAX_DEFAULT_SIDE = 512;

  /** The least margin on each side of a pattern that does not set the grid's size. */
  private static final int MARGIN = 16;

  /** Declares {@code start}, {@code width} and {@code height} for one row of cells. */
  static GridSettings declare1d(Setup setup, int states, int width) {
    InitialGrid start = InitialGrid.declare(setup);
    return declare(setup, start, start.bounds(), states, width, 1, 1, MARGIN);
  }

  /** Declares the same settings for a 2-D grid. */
  static GridSettings declare2d(Setup setup, int states, int side) {
    InitialGrid start = InitialGrid.declare(setup);
    return declare(setup, start, start.bounds(), states, side, side, 1, MARGIN);
  }

  /** Declares {@code depth}, for an automaton that may be 2-D or 3-D. */
  static int declareDepth(Setup setup, InitialGrid start) {
    return setup.fixed(
        "depth",
        Types.whole(1, MAX_SIDE),
        start.pattern() == null ? 1 : start.pattern().cells().depth(),
        "Planes. Above 1 the grid is 3-D, and 12 a side by default.");
  }

  /**
   * Declares {@code width} and {@code height} for a grid of that depth. Their defaults grow with
   * the range of a cell's neighbourhood.
   */
  static GridSettings declare2dOr3d(
      Setup setup, InitialGrid start, Bounds bounds, int states, int depth, int range) {
    int side = depth > 1 ? CUBE_SIDE : Math.min(SQUARE_SIDE * range, MAX_DEFAULT_SIDE);
    return declare(setup, start, bounds, states, side, side, depth, Math.max(MARGIN, 2 * range));
  }

  private static GridSettings declare(
      Setup setup,
      InitialGrid start,
      Bounds bounds,
      int states,
      int defaultWidth,
      int defaultHeight,
      int depth,
      int margin) {
    Type<Integer> side = Types.whole(MIN_SIDE, MAX_SIDE);
    int width =
        setup.fixed(
            "width",
            side,
            sideToFit(start, bounds.width(), defaultWidth, margin, CellPattern::width),
            "Cells across.");
    int height =
        defaultHeight == 1
            ? setup.fixed("height", Types.whole(1, 1), 1, "It is one row; views scroll it.")
            : setup.fixed(
                "height",
                side,
                sideToFit(start, bounds.height(), defaultHeight, margin, CellPattern::height),
                "Cells down.");
    String size = size(width, height, depth);
    CellPattern cells = start.pattern() == null ? null : start.pattern().cells();
    if ((double) width * height * depth
        > (setup.inVoice() ? Limits.CELLS_IN_A_VOICE : Limits.CELLS)) {
      String limit =
          " more than the limit of "
              + (setup.inVoice() ? "262,144 cells in a voice" : "64 million cells");
      setup.refuse(
          cells != null ? "start" : width > height ? "width" : "height",
          cells != null
              ? start.name() + " on a grid of " + size + " is" + limit
              : size + " is" + limit);
      return new GridSettings(
          Shape.grid(defaultWidth, defaultHeight, 1, states), InitialGrid.RANDOM, true);
    } else if (cells != null
        && (cells.width() > width || cells.height() > height || cells.depth() > depth)) {
      setup.refuse(
          "start",
          "%s is %s and does not fit the grid of %s"
              .formatted(start.name(), size(cells.width(), cells.height(), cells.depth()), size));
    } else if (cells != null && cells.highestState() >= states) {
      setup.refuse(
          "start",
          "%s has state %d, but the states are 0..%d"
              .formatted(start.name(), cells.highestState(), states - 1));
    }
    return new GridSettings(Shape.grid(width, height, depth, states), start, bounds.wraps());
  }

  private static int sideToFit(
      InitialGrid start,
      int bound,
      int defaultSide,
      int margin,
      ToIntFunction<CellPattern> extent) {
    PatternFile pattern = start.pattern();
    if (bound > 0 || pattern == null) {
      return bound > 0 ? Math.max(MIN_SIDE, bound) : defaultSide;
    }
    int patternSide = extent.applyAsInt(pattern.cells());
    return pattern.setsSize()
        ? Math.max(MIN_SIDE, patternSide)
        : Math.max(defaultSide, patternSide + 2 * margin);
  }

  private static String size(int width, int height, int depth) {
    return width + " x " + height + (depth > 1 ? " x " + depth : "");
  }

  /** Stores a byte for each cell, even if there are only two states. */
  GridSettings withByteCells() {
    return new GridSettings(shape.withBits(8), start, wraps);
  }

  GridSettings withHints(Hints hints) {
    return new GridSettings(shape.withHints(hints), start, wraps);
  }

  /** Hints that state 0 is the background, which should not be played. */
  GridSettings withSilentBackground() {
    return withHints(new Hints(1, shape.states() - 1, 1, 0, true));
  }
}
