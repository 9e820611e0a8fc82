package cellophone.builtin;

import cellophone.api.Argument;
import cellophone.api.Clock;
import cellophone.api.Grid;
import cellophone.api.In;
import cellophone.api.Limits;
import cellophone.api.LongState;
import cellophone.api.Out;
import cellophone.api.Param;
import cellophone.api.Processor;
import cellophone.api.Range;
import cellophone.api.Setup;
import cellophone.api.Shape;
import cellophone.api.Tick;
import cellophone.api.Type;
import cellophone.api.Types;
import cellophone.api.Unit;
import cellophone.api.Values;
import cellophone.patch.VoicePlan;
import java.util.List;
import java.util.OptionalDouble;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** The module {@code canvas}, which outputs a grid that a client sends. */
public final class Canvas implements VoicePlan.TopLevelOnly {
  /** Made by the service loader. */
  public Canvas() {}

  @Override
  public String name() {
    return "canvas";
  }

  @Override
  public String help() {
    return "A grid that a client sends in the stream's own format, such as a camera's silhouette, with a dot for each position.";
  }

  @Override
  public Processor declare(Setup setup) {
    return new Sheet(setup);
  }

  private static final class Sheet implements Processor {
    private static final int HEADER = 4;

    private final int sampleRate;
    private final @Nullable In<Values> points;
    private final Out<Grid> out;
    private final Param threshold;
    private final Param radius;
    private final Timeout timeout;
    private final Clock clock;
    private final Supplier<Grid> arriving;
    private final Supplier<Grid> shown;
    private final LongState complete;
    private final LongState clearAt;
    private final LongState frames;

    Sheet(Setup setup) {
      sampleRate = setup.sampleRate();
      points =
          setup
              .optionalInput(
                  "in",
                  Values.class,
                  "Positions, as pairs of x and y from 0 to 1. Those outside are not drawn.")
              .orElse(null);
      Type<Integer> side = Types.whole(1, 2048);
      Shape<Grid> shape =
          Shape.grid(
              setup.fixed("width", side, 64, "Cells across. What is sent is scaled to fit."),
              setup.fixed("height", side, 48, "Cells down."),
              1,
              setup.fixed(
                  "states",
                  Types.whole(2, Limits.STATES),
                  2,
                  "With more than two, values are taken as states."));
      out = setup.output("out", shape, "The picture.");
      threshold =
          setup.number(
              "threshold",
              Range.linear(0, 255).allowing(0, 1e6),
              Unit.NONE,
              0.5,
              "With two states, a value from here up is alive.");
      radius =
          setup.number(
              "radius",
              Range.linear(0, 16).allowing(0, 2048),
              Unit.NONE,
              2,
              "Of a position's dot, in cells.");
      timeout = new Timeout(setup, 2, "The silence after which what was sent is wiped.");
      clock = setup.clock();
      arriving = setup.state("arriving", shape);
      shown = setup.state("shown", shape);
      complete = setup.longState("complete");
      clearAt = setup.longState("clear-at");
      frames = setup.longState("frames");
      Range length = Range.whole(1, 8192);
      setup.action(
          "grid",
          List.of(
              Argument.required("generation", Range.ANY),
              Argument.required("width", length),
              Argument.required("height", length),
              Argument.required("offset", Range.whole(0, Limits.CELLS)),
              Argument.repeated("cell", Range.ANY)),
          "A run of cells, as numbers or a blob. The last one shows the picture.",
          this::receive);
      setup.action(
          "show",
          List.of(new Argument("anything", Range.ANY, false, OptionalDouble.of(0), true)),
          "Shows what has come so far.",
          unused -> show());
    }

    private void receive(double[] run) {
      int width = (int) run[1];
      int height = (int) run[2];
      int end = (int) Math.min((double) width * height, run[3] + run.length - HEADER);
      Grid grid = arriving.get();
      int states = out.shape().states();
      for (int at = (int) run[3]; at < end; at++) {
        double value = run[HEADER + at - (int) run[3]];
        int state =
            states == 2
                ? (value >= threshold.value() ? 1 : 0)
                : (int) Math.max(0, Math.min(states - 1, Math.round(value)));
        // Nearest-neighbour scaling: each cell takes the received cell under its top left corner.
        for (int y = firstCell(at / width, height, grid.rows());
            y < firstCell(at / width + 1, height, grid.rows());
            y++) {
          for (int x = firstCell(at % width, width, grid.width());
              x < firstCell(at % width + 1, width, grid.width());
              x++) {
            grid.set(x, y, state);
          }
        }
      }
      if (end == width * height) {
        show();
      }
    }

    private static int firstCell(int index, int sentSize, int ownSize) {
      return (index * ownSize + sentSize - 1) / sentSize;
    }

    private void show() {
      shown.get().copy(arriving.get());
      complete.set(1);
    }

    @Override
    public void process(Tick tick) {
      long now = tick.time();
      boolean wiped = complete.get() == 0 && now >= clearAt.get();
      if (wiped) {
        shown.get().clear();
      }
      if (wiped || complete.get() != 0) {
        clearAt.set(wiped ? Clock.NEVER : timeout.after(now));
      }
      clock.wakeAt(clearAt.get());
      if (wiped || complete.get() != 0 || (points != null && points.fresh())) {
        boolean settled =
            complete.get() == 0
                && clearAt.get() == Clock.NEVER
                && (points == null || points.frame().settled());
        complete.set(0);
        Grid grid =
            out.next(points != null && points.fresh() ? points.frame().span() : sampleRate / 30);
        if (settled) {
          grid.markSettled();
        }
        grid.copy(shown.get());
        grid.generation(frames.add(1) - 1);
        for (int i = 0; points != null && i + 1 < points.frame().size(); i += 2) {
          dot(grid, points.frame().get(i), points.frame().get(i + 1));
        }
      }
    }

    private void dot(Grid grid, double across, double down) {
      if (across >= 0 && across <= 1 && down >= 0 && down <= 1) {
        int centreX = Math.min(grid.width() - 1, (int) (across * grid.width()));
        int centreY = Math.min(grid.rows() - 1, (int) (down * grid.rows()));
        int reach = (int) radius.value();
        for (int y = Math.max(0, centreY - reach);
            y <= Math.min(grid.rows() - 1, centreY + reach);
            y++) {
          for (int x = Math.max(0, centreX - reach);
              x <= Math.min(grid.width() - 1, centreX + reach);
              x++) {
            if ((x - centreX) * (x - centreX) + (y - centreY) * (y - centreY)
                <= radius.value() * radius.value()) {
              grid.set(x, y, out.shape().states() - 1);
            }
          }
        }
      }
    }
  }
}
