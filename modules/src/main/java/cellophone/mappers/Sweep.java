package cellophone.mappers;

import cellophone.api.Dice;
import cellophone.api.Grid;
import cellophone.api.In;
import cellophone.api.LongState;
import cellophone.api.ModuleType;
import cellophone.api.Param;
import cellophone.api.Processor;
import cellophone.api.Range;
import cellophone.api.Setup;
import cellophone.api.Shape;
import cellophone.api.Unit;
import java.util.function.LongConsumer;

/** A grid as a piano roll. */
public final class Sweep implements ModuleType {
  /** Made by the service loader. */
  public Sweep() {}

  @Override
  public String name() {
    return "sweep";
  }

  @Override
  public String help() {
    return "A playhead takes a column each tick, and its live cells play a scale from the bottom up. It steps an automaton that is at rate 0.";
  }

  @Override
  public Processor declare(Setup setup) {
    return new SweepProcessor(setup);
  }

  private static final class SweepProcessor extends StepSequencer {
    private final In<Grid> in;
    private final ScalePitches scalePitches;
    private final Param probability;
    private final Param polyphony;
    private final Param length;
    private final LongConsumer stepper;
    private final Dice dice;
    private final LongState column;
    private final double[] chord = new double[NoteQueue.MAX_NOTES];

    SweepProcessor(Setup setup) {
      super(setup, 0.15);
      in =
          setup.input(
              "in",
              Grid.class,
              "The grid. One of a single row is played as one column. Rows past the top of the scale start at its bottom again.");
      scalePitches = new ScalePitches(setup);
      probability =
          setup.number("probability", Range.SHARE, Unit.NONE, 1, "That a live cell plays.");
      polyphony =
          setup.number(
              "polyphony",
              Range.whole(1, 16).allowing(1, NoteQueue.MAX_NOTES),
              Unit.NONE,
              4,
              "The most notes a tick. Chance picks among more.");
      length =
          setup.number(
              "length", Range.whole(1, 16).allowing(1, 1000), Unit.NONE, 1, "Of a note, in ticks.");
      stepper = setup.stepper(in);
      dice = setup.dice();
      column = setup.longState("column");
    }

    @Override
    Shape<?> grid() {
      return in.shape();
    }

    @Override
    void rewind() {
      column.set(0);
    }

    @Override
    void goTo(long place) {
      column.set(
          in.shape().size() == in.shape().width() ? 0 : Math.floorMod(place, in.shape().width()));
    }

    @Override
    void stepSources(long sample) {
      stepper.accept(sample);
    }

    @Override
    boolean onTick(long count) {
      Grid grid = in.frame();
      boolean singleRow = grid.rows() == 1;
      int cells = singleRow ? grid.width() : grid.rows();
      int notes = scalePitches.update();
      long key = Dice.bits(dice.take(), count);
      int started = 0;
      for (int visit = 0; visit < cells && started < polyphony.intValue() && notes > 0; visit++) {
        int degree = (int) Dice.shuffled(key, visit, cells);
        int state =
            singleRow ? grid.get(degree, 0) : grid.get((int) column.get(), cells - 1 - degree);
        if (state != 0
            && Dice.draw(~key, degree) < probability.value()
            && isNew(scalePitches.pitch(degree % notes), started)) {
          chord[started++] = scalePitches.pitch(degree % notes);
          noteQueue.add(
              count,
              count + length.intValue(),
              scalePitches.pitch(degree % notes),
              velocity.value(),
              1,
              singleRow ? degree : (cells - 1 - degree) * grid.width() + (int) column.get());
        }
      }
      column.set(singleRow ? 0 : (column.get() + 1) % grid.width());
      return column.get() == 0;
    }

    private boolean isNew(double pitch, int started) {
      for (int i = 0; i < started; i++) {
        if (chord[i] == pitch) {
          return false;
        }
      }
      return true;
    }
  }
}
