package cellophone.analyzers;

import cellophone.api.Grid;
import cellophone.api.In;
import cellophone.api.Limits;
import cellophone.api.LongState;
import cellophone.api.ModuleType;
import cellophone.api.Out;
import cellophone.api.Param;
import cellophone.api.Processor;
import cellophone.api.Range;
import cellophone.api.Setup;
import cellophone.api.Shape;
import cellophone.api.Types;
import cellophone.api.Unit;

/** A window on a grid. */
public final class Crop implements ModuleType {
  /** Made by the service loader. */
  public Crop() {}

  @Override
  public String name() {
    return "crop";
  }

  @Override
  public String help() {
    return "A part of a grid, which can be moved while it plays. Past an edge it goes on at the other.";
  }

  @Override
  public Processor declare(Setup setup) {
    In<Grid> in = setup.input("in", Grid.class, "The whole grid.");
    Shape<Grid> whole = in.shape();
    int width =
        setup.fixed(
            "width",
            Types.whole(1, Limits.CELLS),
            (whole.width() + 1) / 2,
            "Cells across. By default, half.");
    int height =
        setup.fixed(
            "height",
            Types.whole(1, Limits.CELLS),
            (whole.height() + 1) / 2,
            "Cells down. By default, half.");
    if (width > whole.width() || height > whole.height()) {
      setup.refuse(
          width > whole.width() ? "width" : "height",
          "the input is only %d x %d".formatted(whole.width(), whole.height()));
    }
    Param left = setup.number("x", offsetRange(whole.width()), Unit.NONE, 0, "Its first column.");
    Param top = setup.number("y", offsetRange(whole.height()), Unit.NONE, 0, "Its first row.");
    Out<Grid> out =
        setup.output(
            "out",
            Shape.grid(width, height, whole.depth(), whole.states())
                .withBits(whole.bits())
                .withHints(whole.hints()),
            "The part.");
    setup.clock();
    int promptSpan = setup.sampleRate() / 20;
    LongState lastLeft = setup.longState("left");
    LongState lastTop = setup.longState("top");
    return tick -> {
      Grid from = in.frame();
      // A move waits for the next generation if that is due soon.
      long untilNext = from.time() + from.span() - tick.time();
      boolean moved = left.intValue() != lastLeft.get() || top.intValue() != lastTop.get();
      if (!in.fresh() && !(moved && (untilNext < 0 || untilNext > promptSpan))) {
        return;
      }
      lastLeft.set(left.intValue());
      lastTop.set(top.intValue());
      Grid part = out.next(in.fresh() ? from.span() : promptSpan);
      int firstColumn = Math.floorMod(left.intValue(), whole.width());
      for (int row = 0; row < part.rows(); row++) {
        int source =
            row / height * whole.height()
                + Math.floorMod(top.intValue() + row % height, whole.height());
        for (int x = 0, column = firstColumn; x < width; x++) {
          part.set(x, row, from.get(column, source));
          column = column + 1 == whole.width() ? 0 : column + 1;
        }
      }
      part.generation(from.generation());
      if (from.settled()) {
        part.markSettled();
      }
    };
  }

  private static Range offsetRange(int side) {
    return Range.whole(0, side - 1).allowing(-Limits.CELLS, Limits.CELLS);
  }
}
