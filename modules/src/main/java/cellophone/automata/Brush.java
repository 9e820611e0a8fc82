package cellophone.automata;

import cellophone.api.Argument;
import cellophone.api.Grid;
import cellophone.api.LongState;
import cellophone.api.Out;
import cellophone.api.Range;
import cellophone.api.Setup;
import cellophone.api.Shape;
import java.util.List;
import java.util.function.BooleanSupplier;
import java.util.function.Supplier;

/** The {@code paint} action. It draws on a copy, since a published grid may not be changed. */
final class Brush {
  private final Out<Grid> out;
  private final Supplier<Grid> painted;
  private final LongState pending;
  private final BooleanSupplier wraps;

  Brush(Setup setup, Out<Grid> out, int defaultState, int defaultRadius, BooleanSupplier wraps) {
    this.out = out;
    this.wraps = wraps;
    Shape<Grid> shape = out.shape();
    painted = setup.state("canvas", shape);
    pending = setup.longState("painted");
    setup.action(
        "paint",
        List.of(
            Argument.position("x", Range.whole(0, shape.width() - 1)),
            Argument.position("y", Range.whole(0, shape.rows() - 1)),
            Argument.optional("state", Range.whole(0, shape.states() - 1), defaultState),
            Argument.optional("radius", Range.linear(0, 16).allowing(0, 1024), defaultRadius)),
        "Draws a cell, or a disc of them.",
        this::paint);
  }

  /** The newest generation, including any paint on it. */
  Grid grid() {
    return hasPendingPaint() ? painted.get() : out.frame();
  }

  /** Whether there is paint that no frame has carried yet. */
  boolean hasPendingPaint() {
    return pending.get() != 0;
  }

  void clearPending() {
    pending.set(0);
  }

  private void paint(double[] arguments) {
    Grid grid = painted.get();
    if (!hasPendingPaint()) {
      grid.copy(out.frame());
      pending.set(1);
    }
    int height = out.shape().height();
    int centreX = (int) arguments[0];
    int centreY = (int) arguments[1] % height;
    int plane = (int) arguments[1] - centreY;
    double radius = arguments[3];
    boolean wrap = wraps.getAsBoolean();
    int reachX = Math.min((int) radius, grid.width());
    int reachY = Math.min((int) radius, height);
    for (int dy = -reachY; dy <= reachY; dy++) {
      for (int dx = -reachX; dx <= reachX; dx++) {
        int x = centreX + dx;
        int y = centreY + dy;
        boolean inside = x >= 0 && x < grid.width() && y >= 0 && y < height;
        if (dx * dx + dy * dy <= radius * radius && (wrap || inside)) {
          grid.set(
              Math.floorMod(x, grid.width()), plane + Math.floorMod(y, height), (int) arguments[2]);
        }
      }
    }
  }
}
