package cellophone.automata;

import cellophone.api.Grid;
import cellophone.api.In;
import cellophone.api.Param;
import cellophone.api.Range;
import cellophone.api.Setup;
import cellophone.api.Shape;
import cellophone.api.Unit;
import org.jspecify.annotations.Nullable;

/** The {@code disturb} input: another grid, whose live cells are stamped into each generation. */
final class Disturbance {
  private final @Nullable In<Grid> in;
  private final Param ink;

  Disturbance(Setup setup, Shape<Grid> shape, int defaultState) {
    in =
        setup
            .optionalInput(
                "disturb",
                Grid.class,
                "Scaled to fit, its live cells are stamped into each generation.")
            .orElse(null);
    ink =
        setup.number(
            "ink",
            Range.whole(0, shape.states() - 1),
            Unit.NONE,
            defaultState,
            "The state that disturb stamps.");
  }

  /** Returns whether there was anything to stamp. */
  boolean stamp(Grid grid) {
    if (in == null) {
      return false;
    }
    boolean stamped = false;
    Grid stamp = in.frame();
    int state = ink.intValue();
    for (int row = 0; row < stamp.rows(); row++) {
      int top = scale(row, stamp.rows(), grid.rows());
      int bottom = Math.max(top + 1, scale(row + 1, stamp.rows(), grid.rows()));
      for (int column = 0; column < stamp.width(); column++) {
        if (stamp.get(column, row) != 0) {
          stamped = true;
          int left = scale(column, stamp.width(), grid.width());
          int right = Math.max(left + 1, scale(column + 1, stamp.width(), grid.width()));
          for (int y = top; y < bottom; y++) {
            for (int x = left; x < right; x++) {
              grid.set(x, y, state);
            }
          }
        }
      }
    }
    return stamped;
  }

  /** Maps a coordinate on a side of {@code from} cells to a side of {@code to} cells. */
  static int scale(int coordinate, int from, int to) {
    return (int) ((long) coordinate * to / from);
  }
}
