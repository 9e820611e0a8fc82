package cellophone.automata;

import cellophone.api.Grid;
import cellophone.api.Limits;
import cellophone.api.Setup;
import cellophone.api.Shape;
import cellophone.api.Type;
import cellophone.api.Types;
import cellophone.formats.CellPattern;
import java.util.function.UnaryOperator;

/** An automaton's grid and what it starts as: the settings that shape it. */
record Board(Shape<Grid> shape, Start start) {
  private static final int SMALLEST_SIDE = 3;
  private static final Type<Integer> SIDE =
      Types.whole(SMALLEST_SIDE, Limits.CELLS / SMALLEST_SIDE);

  /** Declares {@code start}, {@code width} and {@code height}. */
  static Board declare(Setup setup, int states, int side) {
    Start start =
        setup.fixed("start", Start.TYPE, Start.RANDOM, "Generation 0. Rows also set the size.");
    CellPattern pattern = start.pattern();
    int width =
        setup.fixed(
            "width",
            SIDE,
            pattern == null ? side : Math.max(SMALLEST_SIDE, pattern.width()),
            "Cells across.");
    int height =
        setup.fixed(
            "height",
            SIDE,
            pattern == null ? side : Math.max(SMALLEST_SIDE, pattern.height()),
            "Cells down.");
    if ((long) width * height > Limits.CELLS) {
      setup.refuse(
          width > height ? "width" : "height",
          width + " x " + height + " is more than the limit of 64 million cells");
      return new Board(Shape.grid(side, side, 1, states), Start.RANDOM);
    }
    if (pattern != null
        && (pattern.width() > width || pattern.height() > height || pattern.depth() > 1)) {
      setup.refuse(
          "start",
          "the pattern is "
              + size(pattern.width(), pattern.height(), pattern.depth())
              + " and does not fit the grid of "
              + size(width, height, 1));
    } else if (pattern != null && pattern.highestState() >= states) {
      setup.refuse(
          "start",
          "the pattern has state "
              + pattern.highestState()
              + ", but the states are 0.."
              + (states - 1));
    }
    return new Board(Shape.grid(width, height, 1, states), start);
  }

  private static String size(int width, int height, int depth) {
    return width + " x " + height + (depth > 1 ? " x " + depth : "");
  }

  Board with(UnaryOperator<Shape<Grid>> change) {
    return new Board(change.apply(shape), start);
  }
}
