package cellophone.mappers;

import cellophone.api.Dice;
import cellophone.api.Grid;
import cellophone.api.In;
import cellophone.api.Live;
import cellophone.api.LongState;
import cellophone.api.ModuleType;
import cellophone.api.Param;
import cellophone.api.Processor;
import cellophone.api.Range;
import cellophone.api.Setup;
import cellophone.api.Shape;
import cellophone.api.Types;
import cellophone.api.Unit;
import java.util.Arrays;
import java.util.function.LongConsumer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Miranda's CAMUS, and CAMUS 3D. */
public final class Camus implements ModuleType {
  /** The order in which the live cells are visited. */
  enum VisitOrder {
    COLUMNS,
    ROWS,
    RANDOM
  }

  /** Where the timing of a cell's notes comes from. */
  enum Rhythm {
    AND_CODE,
    MARKOV
  }

  /**
   * For each AND code, the ranks in time of the three notes, as decimal digits. Of a code and its
   * mirror image, only the smaller has an entry.
   */
  private static final int[] RANKS = {
    11, 0, 21, 210, -1, 12, 120, 102, -1, 110, -1, 201, -1, -1, -1, 101
  };

  // The neighbours, as pairs of dx and dy, whose states make the codes for the starts and for the
  // ends.
  private static final int[] STARTS = {0, -1, 0, 1, 1, 0, -1, 0};
  private static final int[] ENDS = {-1, -1, 1, 1, 1, -1, -1, 1};

  /** Made by the service loader. */
  public Camus() {}

  @Override
  public String name() {
    return "camus";
  }

  @Override
  public String help() {
    return "Each live cell is a chord, whose intervals are its coordinates. It steps automata that are at rate 0.";
  }

  @Override
  public Processor declare(Setup setup) {
    return new CamusProcessor(setup);
  }

  private static final class CamusProcessor extends StepSequencer {
    private final In<Grid> life;
    private final @Nullable In<Grid> demon;
    private final Shape<Grid> shape;
    private final Supplier<double[]> roots;
    private final Param divisions;
    private final Supplier<VisitOrder> order;
    private final Param low;
    private final Param high;
    private final Supplier<Rhythm> rhythm;
    private final Live<double[]> lengths;
    private final Supplier<double[]> transitions;
    private final LongConsumer stepLife;
    private final LongConsumer stepDemon;
    private final Dice dice;
    private final double[] pitches;

    // The generation that is being played.
    private final Supplier<Grid> cells;
    private final @Nullable Supplier<Grid> instruments;
    private final LongState cursor;
    private final LongState played;
    private final LongState generations;
    private final LongState chordEndsAt;
    private final LongState markovState;
    private final LongState draws;

    CamusProcessor(Setup setup) {
      super(setup, 0.1);
      life =
          setup.input(
              "life", Grid.class, "The cells to play. A 3-D grid gives chords of four notes.");
      demon =
          setup
              .optionalInput(
                  "demon",
                  Grid.class,
                  "Its state under a cell, plus 1, is the channel of that cell's notes.")
              .orElse(null);
      shape = life.shape();
      if (demon != null
          && (demon.shape().width() != shape.width()
              || demon.shape().height() != shape.height()
              || demon.shape().depth() != shape.depth())) {
        setup.refuse("demon", "it must be of the same size as life");
      }
      roots =
          setup.live(
              "roots",
              Types.numbers(PITCH, Unit.PITCH, 1, 1024),
              new double[] {48},
              "The lowest note of each chord, in turn.");
      divisions =
          setup.number(
              "divisions",
              Range.whole(1, 8).allowing(1, 100),
              Unit.NONE,
              1,
              "Cells to a semitone. 2 gives quarter tones.");
      order =
          setup.live(
              "order",
              Types.choice(VisitOrder.class),
              VisitOrder.COLUMNS,
              "In which the cells are played.");
      low = setup.number("low", PITCH, Unit.PITCH, 0, "Lower notes are raised by octaves.");
      high = setup.number("high", PITCH, Unit.PITCH, 127, "Higher notes are lowered by octaves.");
      rhythm =
          setup.live(
              "rhythm",
              Types.choice(Rhythm.class),
              Rhythm.AND_CODE,
              "From the cell's neighbours, or from a Markov chain. In 3-D it is always the chain.");
      lengths =
          setup.live(
              "lengths",
              Types.numbers(Range.whole(1, 1000), Unit.NONE, 1, 16),
              new double[] {1, 2, 4},
              "The chain's states, in ticks.");
      transitions =
          setup.live(
              "transitions",
              Types.numbers(Range.linear(0, 1000), Unit.NONE, 1, 256),
              lengths.initial().length == 3
                  ? new double[] {0.6, 0.3, 0.1, 0.3, 0.5, 0.2, 0.2, 0.5, 0.3}
                  : new double[] {1},
              "The chance of each length after each, row after row. A shorter list is repeated.");

      stepLife = setup.stepper(life);
      stepDemon = demon == null ? time -> {} : setup.stepper(demon);
      dice = setup.dice();
      pitches = new double[shape.depth() > 1 ? 4 : 3];
      cells = setup.state("cells", shape);
      instruments = demon == null ? null : setup.state("instruments", demon.shape());
      cursor = setup.longState("cursor");
      played = setup.longState("played");
      generations = setup.longState("generations");
      chordEndsAt = setup.longState("free-at");
      markovState = setup.longState("chain");
      draws = setup.longState("draws");
    }

    @Override
    Shape<?> grid() {
      return shape;
    }

    @Override
    void rewind() {
      cursor.set(shape.size());
      chordEndsAt.set(0);
    }

    @Override
    void goTo(long place) {
      // Its chords differ in length, so only the start is known.
      if (place == 0) {
        rewind();
      }
    }

    @Override
    void stepSources(long sample) {
      stepLife.accept(sample);
      stepDemon.accept(sample);
    }

    @Override
    boolean onTick(long count) {
      if (count >= chordEndsAt.get()) {
        if (generations.get() == 0 || cursor.get() == shape.size()) {
          takeGeneration();
        }
        // An empty grid is a rest of one tick.
        chordEndsAt.set(cursor.get() == shape.size() ? count + 1 : addChord(count));
      }
      return cursor.get() == shape.size() && chordEndsAt.get() == count + 1;
    }

    private void takeGeneration() {
      cells.get().copy(life.frame());
      if (demon != null && instruments != null) {
        instruments.get().copy(demon.frame());
      }
      generations.add(1);
      played.set(0);
      seek(0);
    }

    /** Moves the cursor to the next live cell. */
    private void seek(long from) {
      long at = from;
      while (at < shape.size()
          && cells.get().get(cellIndex(at) % shape.width(), cellIndex(at) / shape.width()) == 0) {
        at++;
      }
      cursor.set(at);
    }

    /** The index, with x varying fastest, of the cell at that position in the visiting order. */
    private int cellIndex(long visit) {
      return (int)
          switch (order.get()) {
            case ROWS -> visit;
            case COLUMNS ->
                (visit % shape.depth() * shape.height() + visit / shape.depth() % shape.height())
                        * shape.width()
                    + visit / shape.rows();
            case RANDOM ->
                Dice.shuffled(Dice.bits(dice.take(), generations.get()), visit, shape.size());
          };
    }

    /** Adds the chord of the cell at the cursor, and returns the tick at which it ends. */
    private long addChord(long now) {
      int x = cellIndex(cursor.get()) % shape.width();
      int row = cellIndex(cursor.get()) / shape.width();
      int y = row % shape.height();
      double root = roots.get()[(int) ((played.add(1) - 1) % roots.get().length)];
      for (int i = 0; i < pitches.length; i++) {
        int steps = (i > 0 ? x : 0) + (i > 1 ? y : 0) + (i > 2 ? row / shape.height() : 0);
        pitches[i] = foldIntoRange(root + steps / divisions.value());
      }
      int channel = instruments == null ? 1 : instruments.get().get(x, row) + 1;
      seek(cursor.get() + 1);
      return pitches.length == 3 && rhythm.get() == Rhythm.AND_CODE
          ? addAndCodeChord(now, x, y, channel)
          : addMarkovChord(now, channel, row * shape.width() + x);
    }

    private double foldIntoRange(double pitch) {
      double raised = pitch + 12 * Math.max(0, Math.ceil((low.value() - pitch) / 12));
      return Math.max(
          raised % 12, raised - 12 * Math.max(0, Math.ceil((raised - high.value()) / 12)));
    }

    private long addAndCodeChord(long now, int x, int y, int channel) {
      int starts = ranks(x, y, STARTS);
      int ends = ranks(x, y, ENDS);
      long firstEnd = now + highestRank(starts) + 1;
      for (int i = 0, digit = 100; i < 3; i++, digit /= 10) {
        noteQueue.add(
            now + starts / digit % 10,
            firstEnd + ends / digit % 10,
            pitches[i],
            velocity.value(),
            channel,
            y * shape.width() + x);
      }
      return firstEnd + highestRank(ends);
    }

    private int ranks(int x, int y, int[] neighbours) {
      int word = 0;
      for (int i = 0; i < neighbours.length; i += 2) {
        word =
            2 * word
                + Math.min(
                    1,
                    cells
                        .get()
                        .get(
                            Math.floorMod(x + neighbours[i], shape.width()),
                            Math.floorMod(y + neighbours[i + 1], shape.height())));
      }
      return RANKS[Math.min(word, Integer.reverse(word) >>> 28)];
    }

    private static int highestRank(int ranks) {
      return Math.max(ranks / 100, Math.max(ranks / 10 % 10, ranks % 10));
    }

    /** The notes start one after another from the lowest up, and end together. */
    private long addMarkovChord(long now, int channel, int cell) {
      Arrays.sort(pitches);
      long state = markovState.get();
      long end = now;
      for (int i = 0; i < pitches.length; i++) {
        state = nextMarkovState(state, draws.get() + i);
        end += (long) lengths.get()[(int) state];
      }
      long on = now;
      for (double pitch : pitches) {
        noteQueue.add(on, end, pitch, velocity.value(), channel, cell);
        markovState.set(nextMarkovState(markovState.get(), draws.add(1) - 1));
        on += (long) lengths.get()[(int) markovState.get()];
      }
      return end;
    }

    private int nextMarkovState(long state, long draw) {
      int states = lengths.get().length;
      double[] chances = transitions.get();
      int first = (int) state * states;
      double left = 0;
      for (int i = 0; i < states; i++) {
        left += chances[(first + i) % chances.length];
      }
      left *= Dice.draw(~dice.take(), draw);
      int next = 0;
      while (next < states - 1 && left >= chances[(first + next) % chances.length]) {
        left -= chances[(first + next++) % chances.length];
      }
      return next;
    }
  }
}
