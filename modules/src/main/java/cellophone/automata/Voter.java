package cellophone.automata;

import cellophone.api.ByteGrid;
import cellophone.api.Dice;
import cellophone.api.Grid;
import cellophone.api.Hints;
import cellophone.api.LongState;
import cellophone.api.ModuleType;
import cellophone.api.Numbers;
import cellophone.api.Param;
import cellophone.api.Processor;
import cellophone.api.Range;
import cellophone.api.Setup;
import cellophone.api.Shape;
import cellophone.api.Types;
import cellophone.api.Unit;
import cellophone.cells.VoterKernel;
import java.util.stream.IntStream;

/** The multitype voter model, and Serquera and Miranda's extension of it. */
public final class Voter implements ModuleType {
  enum Preset {
    PLAIN(10, 15),
    RAMP(30, 20),
    BANDS(100, 20);

    final int side;
    final int states;

    Preset(int side, int states) {
      this.side = side;
      this.states = states;
    }

    double[] keep(int colours) {
      return this == PLAIN
          ? new double[] {0.5}
          : IntStream.range(0, colours)
              .mapToDouble(c -> this == RAMP ? (colours - c) / (double) colours : band(c, colours))
              .toArray();
    }

    private static double band(int colour, int colours) {
      int of20 = colour * 20 / colours;
      return colour == 0 ? 1 : of20 <= 6 ? 0.8 : of20 <= 12 ? 0.7 : 0.4;
    }
  }

  /** Made by the service loader. */
  public Voter() {}

  @Override
  public String name() {
    return "voter";
  }

  @Override
  public String help() {
    return "Each cell may copy a neighbour, so colours die out one by one, as a plucked string's partials do.";
  }

  @Override
  public Processor declare(Setup setup) {
    Preset preset =
        setup.fixed(
            "preset",
            Types.choice(Preset.class),
            Preset.BANDS,
            "Fills in the size, the colours and keep.");
    int states = setup.fixed("states", Types.whole(2, 256), preset.states, "Colours.");
    GridSettings settings = GridSettings.declare2d(setup, states, preset.side).withByteCells();
    Numbers keep =
        setup.numbers(
            "keep",
            Range.SHARE,
            Unit.NONE,
            preset.keep(states),
            "The chance that a cell stays as it is: one number, or one a colour. If colour 0 has 1, it is silence and wins.");
    Param jitter =
        setup.number(
            "jitter",
            Range.linear(0, 0.25).allowing(0, 1),
            Unit.NONE,
            preset == Preset.BANDS ? 0.03 : 0,
            "How far keep differs from one seeding to the next, for colours 1 and up.");
    Shape<Grid> shape = settings.shape();
    if (shape.width() % 2 == 0
        && shape.height() % 2 == 0
        && jitter.initial() == 0
        && IntStream.range(0, states).allMatch(c -> keep.initial(c) == 0)) {
      setup.warn(
          "keep",
          "at 0, a grid with even sides splits like a chessboard into halves that rarely agree");
    }
    Hints hints = new Hints(keep.initial(0) == 1 ? 1 : 0, states - 1, 1, 0, false);
    return new Automaton(
        setup, settings.withHints(hints), 40, new VoterRule(setup, shape, keep, jitter));
  }

  private static final class VoterRule extends RowRule<VoterKernel> {
    private final Numbers keep;
    private final Param jitter;
    private final int states;
    private final LongState jitterKey;
    private final VoterKernel.Odds odds = new VoterKernel.Odds();

    VoterRule(Setup setup, Shape<Grid> shape, Numbers keep, Param jitter) {
      super(
          setup,
          shape,
          "voter",
          VoterKernel::exercise,
          vector -> new VoterKernel(shape.width(), shape.states(), vector));
      this.keep = keep;
      this.jitter = jitter;
      states = shape.states();
      jitterKey = setup.longState("jitter-key");
    }

    @Override
    public void onSeeded(Grid grid, boolean random, long key) {
      jitterKey.set(key);
      byte[] cells = ((ByteGrid) grid).cells();
      int at = 0;
      while (at < cells.length && cells[at] != 0) {
        at++;
      }
      // Without a cell of colour 0 the sound could never die away.
      if (random && at == cells.length) {
        cells[0] = 0;
      }
    }

    @Override
    public void step(Grid from, Grid to, boolean wrap, long key) {
      for (int colour = 0; colour < states; colour++) {
        double chance = keep.get(colour);
        if (colour > 0 && jitter.value() > 0) {
          chance =
              Math.max(
                  0,
                  Math.min(
                      0.99,
                      chance + jitter.value() * (2 * Dice.draw(jitterKey.get(), colour) - 1)));
        }
        odds.set(colour, chance);
      }
      super.step(from, to, wrap, key);
    }

    @Override
    public int defaultPaintState(int states) {
      return states / 2;
    }

    @Override
    void stepRow(VoterKernel kernel, Grid from, Grid to, int y, boolean wrap, long key) {
      kernel.step((ByteGrid) from, (ByteGrid) to, y, wrap, odds, key);
    }

    @Override
    public Stagnation stagnation() {
      return Stagnation.ONE_STATE;
    }
  }
}
