package cellophone.picture;

import cellophone.api.Clock;
import cellophone.api.Grid;
import cellophone.api.In;
import cellophone.api.LongState;
import cellophone.api.ModuleType;
import cellophone.api.Out;
import cellophone.api.Param;
import cellophone.api.Processor;
import cellophone.api.Range;
import cellophone.api.Setup;
import cellophone.api.Shape;
import cellophone.api.Tick;
import cellophone.api.Types;
import cellophone.api.Unit;
import cellophone.api.Values;
import cellophone.colour.ColourTypes;
import java.util.Arrays;
import java.util.function.Supplier;

/** The {@code view} module type. It draws nothing: it gives a grid, and a {@link Look} for it. */
public final class View implements ModuleType {
  enum Edges {
    SMOOTH,
    CELLS,
    REGIONS,
    GRADIENT
  }

  static final String LOOK = "look";

  /** More states than this are taken for a quantity, and fewer for kinds of cell. */
  private static final int MOST_REGIONS = 32;

  private static final int LOOKS_PER_SECOND = 60;

  /** Made by the service loader. */
  public View() {}

  @Override
  public String name() {
    return "view";
  }

  @Override
  public String help() {
    return "The picture of a grid, for a projector at /view/NAME and for render --video.";
  }

  @Override
  public Processor declare(Setup setup) {
    return new ViewProcessor(setup);
  }

  private static final class ViewProcessor implements Processor {
    private final In<Grid> in;
    private final Out<Grid> out;
    private final Out<Values> look;
    private final ColourFade colours;
    private final Marks marks;
    private final Param brightness;
    private final Param trails;
    private final Supplier<Boolean> blend;
    private final Supplier<Edges> edges;
    private final Supplier<Integer> markColour;
    private final Clock clock;
    private final int sampleRate;
    private final LongState span;

    /** Before this sample, a setting that moves waits. It is 0 until the first tick. */
    private final LongState nextLookAt;

    private final double[] wanted = new double[Look.SIZE];

    ViewProcessor(Setup setup) {
      in = setup.input("in", Grid.class, "The grid.");
      out = setup.output("out", in.shape(), "The grid, unchanged.");
      look = setup.output(LOOK, Shape.values(Look.SIZE), "Its settings, as the page reads them.");
      marks = new Marks(setup, in.shape());
      colours = new ColourFade(setup, in.shape().states());
      brightness = setup.number("brightness", Range.SHARE, Unit.NONE, 1, "Scales all colours.");
      trails =
          setup.number(
              "trails",
              Range.linear(0, 10).allowing(0, 3600),
              Unit.SECONDS,
              0,
              "How long a cell glows on after its state has fallen.");
      blend =
          setup.live(
              "blend",
              Types.SWITCH,
              true,
              "Moves to each generation over its span, as the sound does.");
      edges =
          setup.live(
              "edges",
              Types.choice(Edges.class),
              Edges.SMOOTH,
              "Cells are squares. Regions have sharp, curved outlines, and a gradient has none. Smooth is regions up to 32 states, and a gradient above.");
      markColour = setup.live("mark-colour", ColourTypes.COLOUR, 0xffffff, "Of the marks.");
      clock = setup.clock();
      sampleRate = setup.sampleRate();
      span = setup.longState("span");
      nextLookAt = setup.longState("next-look-at");
    }

    @Override
    public void process(Tick tick) {
      long now = tick.time();
      boolean urgent = marks.take(now);
      if (in.fresh() || nextLookAt.get() == 0) {
        Grid grid = in.frame();
        Grid copy = out.next(grid.span());
        copy.copy(grid);
        if (grid.settled()) {
          copy.markSettled();
        }
        // A steady rate gives spans that differ by a sample, which is not worth a frame.
        if (Math.abs(grid.span() - span.get()) > 1) {
          span.set(grid.span());
          urgent = true;
        }
      }
      if (now < nextLookAt.get() && !urgent) {
        clock.wakeAt(nextLookAt.get());
        return;
      }
      wanted[Look.BRIGHTNESS] = brightness.value();
      wanted[Look.TRAILS] = trails.value();
      wanted[Look.BLEND] = blend.get() ? (double) span.get() / sampleRate : 0;
      wanted[Look.STYLE] = style().code;
      wanted[Look.MARK_COLOUR] = markColour.get();
      boolean moving = colours.write(wanted, now);
      moving |= marks.write(wanted, now);
      int interval = sampleRate / LOOKS_PER_SECOND;
      if (nextLookAt.get() == 0 || !Arrays.equals(wanted, look.frame().array())) {
        look.next(interval).set(wanted);
        nextLookAt.set(now + interval);
      }
      clock.wakeAt(moving ? now + interval : Clock.NEVER);
    }

    private Look.Style style() {
      return switch (edges.get()) {
        case CELLS -> Look.Style.CELLS;
        case REGIONS -> Look.Style.REGIONS;
        case GRADIENT -> Look.Style.GRADIENT;
        case SMOOTH ->
            in.shape().states() > MOST_REGIONS ? Look.Style.GRADIENT : Look.Style.REGIONS;
      };
    }
  }
}
