package cellophone.automata;

import static java.util.Objects.requireNonNull;

import cellophone.api.Bands;
import cellophone.api.Grid;
import cellophone.api.Hints;
import cellophone.api.Limits;
import cellophone.api.ModuleType;
import cellophone.api.Param;
import cellophone.api.Processor;
import cellophone.api.Range;
import cellophone.api.Setup;
import cellophone.api.Shape;
import cellophone.api.ShortGrid;
import cellophone.api.Types;
import cellophone.api.Unit;
import cellophone.dsp.HodgePodgeRow;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Gerhardt and Schuster's hodge podge machine, in the form that Flake gives. */
public final class HodgePodge implements ModuleType {
  /** Which cells around a cell count. */
  enum Neighbourhood {
    MOORE,
    VON_NEUMANN
  }

  enum Preset {
    QUASI_SYNCHRONIC(1, 1, 200),
    SPIRAL(3, 3, 250),
    FAST_INFECTION(1, 1, 700),
    FAST_INFECTION_SHORT(2, 2, 500);

    final int k1;
    final int k2;

    /** For 1,000 states. */
    final int g;

    Preset(int k1, int k2, int g) {
      this.k1 = k1;
      this.k2 = k2;
      this.g = g;
    }
  }

  /** A smaller grid costs so little that the vector kernel is not worth its warm-up. */
  private static final int VECTOR_CELLS = 128 * 128;

  /** Made by the service loader. */
  public HodgePodge() {}

  @Override
  public String name() {
    return "hodgepodge";
  }

  @Override
  public String help() {
    return "Waves of infection: cells go from healthy (0) through infected to ill, and recover.";
  }

  @Override
  public Processor declare(Setup setup) {
    Preset preset =
        setup.fixed(
            "preset",
            Types.choice(Preset.class),
            Preset.QUASI_SYNCHRONIC,
            "Fills in k1, k2 and g.");
    int states =
        setup.fixed(
            "states",
            Types.whole(3, Limits.STATES),
            1000,
            "Healthy, ill, and the infected ones between.");
    Board board =
        Board.declare(setup, states, 100)
            .with(shape -> shape.withBits(16).withHints(hints(states)));
    return new Automaton(setup, board, 100, new Infection(setup, board.shape(), preset));
  }

  /** States up to 8 and the top one only count healthy, newly infected and ill cells. */
  private static Hints hints(int states) {
    return new Hints(states > 18 ? 9 : 1, states - 2, 8, 2, true);
  }

  private static final class Infection implements Rule, Bands.Task {
    private final Param k1;
    private final Param k2;
    private final Param g;
    private final Supplier<Neighbourhood> neighbourhood;
    private final Bands bands;
    private final Supplier<HodgePodgeRow[]> kernels;
    private @Nullable ShortGrid from;
    private @Nullable ShortGrid to;
    private boolean wrap;

    Infection(Setup setup, Shape<Grid> shape, Preset preset) {
      int top = shape.states() - 1;
      k1 =
          setup.number(
              "k1",
              Range.whole(1, 8),
              Unit.NONE,
              preset.k1,
              "Infected neighbours that it takes to infect a cell.");
      k2 =
          setup.number(
              "k2",
              Range.whole(1, 8),
              Unit.NONE,
              preset.k2,
              "Ill neighbours that it takes to infect a cell.");
      Range speeds = Range.whole(1, top);
      g =
          setup.number(
              "g",
              speeds,
              Unit.NONE,
              speeds.clamp(preset.g * shape.states() / 1000.0),
              "States by which an infection worsens each generation.");
      neighbourhood =
          setup.live(
              "neighbourhood",
              Types.choice(Neighbourhood.class),
              Neighbourhood.MOORE,
              "Eight neighbours, or four.");
      bands = setup.bands();
      boolean vector = shape.size() >= VECTOR_CELLS;
      if (vector) {
        setup.warmUp("hodge podge", HodgePodgeRow::exercise);
      }
      kernels =
          setup.scratch(
              14L * shape.width() * bands.count(),
              () ->
                  Stream.generate(() -> new HodgePodgeRow(shape.width(), shape.states(), vector))
                      .limit(bands.count())
                      .toArray(HodgePodgeRow[]::new));
    }

    @Override
    public void step(Grid from, Grid to, boolean wrap, long key) {
      this.from = (ShortGrid) from;
      this.to = (ShortGrid) to;
      this.wrap = wrap;
      bands.run(from.rows(), from.width(), this);
    }

    @Override
    public void run(int band, int firstRow, int endRow) {
      ShortGrid old = requireNonNull(from);
      short[] next = requireNonNull(to).cells();
      HodgePodgeRow kernel = kernels.get()[band];
      for (int y = firstRow; y < endRow; y++) {
        kernel.gather(old, y, neighbourhood.get() == Neighbourhood.MOORE, wrap);
        kernel.apply(
            k1.intValue(),
            k2.intValue(),
            g.intValue(),
            old.cells(),
            y * old.width(),
            next,
            y * old.width());
      }
    }
  }
}
