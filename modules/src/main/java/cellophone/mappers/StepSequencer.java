package cellophone.mappers;

import cellophone.api.Clock;
import cellophone.api.LongState;
import cellophone.api.Out;
import cellophone.api.Param;
import cellophone.api.Processor;
import cellophone.api.Range;
import cellophone.api.Setup;
import cellophone.api.Shape;
import cellophone.api.Tick;
import cellophone.api.Trigger;
import cellophone.api.Types;
import cellophone.api.Unit;
import cellophone.api.Values;
import cellophone.dsp.RateClock;
import java.util.function.Supplier;

/**
 * The base of mappers that make notes on a regular sequencer tick. A {@code step} message also
 * gives a tick.
 */
abstract class StepSequencer implements Processor {
  static final Range PITCH = Range.linear(0, 127);

  final NoteQueue noteQueue;
  final Param velocity;
  private final Out<Values> marks;
  private final Param tick;
  private final Supplier<Boolean> running;
  private final Trigger step;
  private final Trigger reset;
  private final RateClock rateClock;
  private final LongState ticks;
  private final LongState wasRunning;

  /** The sample at which the sources have been asked to step; 0 if they have not. */
  private final LongState stepsAt;

  StepSequencer(Setup setup, double defaultTick) {
    noteQueue = new NoteQueue(setup);
    marks =
        setup.output(
            "marks",
            Shape.values(2 * NoteQueue.MAX_NOTES),
            "For a view: x and y of each sounding note's cell, from 0 to 1; then -1.");
    tick =
        setup.number(
            "tick",
            Range.log(0.01, 5).allowing(0.002, 3600),
            Unit.SECONDS,
            defaultTick,
            "The shortest time from note to note.");
    velocity = setup.number("velocity", Range.linear(1, 127), Unit.NONE, 80, "Of the notes.");
    running =
        setup.live("running", Types.SWITCH, true, "Off ends its notes, and it moves only on step.");
    step = setup.trigger(Clock.STEP, "One tick, for another program's clock.");
    reset = setup.trigger("reset", "Ends its notes, and begins the grid again.");
    rateClock = new RateClock(setup, tick);
    ticks = setup.longState("ticks");
    wasRunning = setup.longState("was-running");
    stepsAt = setup.longState("steps-at");
  }

  /**
   * Queues the notes that start on sequencer tick {@code count}, and returns whether the next tick
   * needs a new generation.
   */
  abstract boolean onTick(long count);

  /** Asks for a new generation at that sample, in place of any earlier request. */
  abstract void stepSources(long sample);

  /** The grid whose cells its notes stand for. */
  abstract Shape<?> grid();

  abstract void rewind();

  /** Goes to where it would be after that many ticks, as far as that is known. */
  abstract void goTo(long place);

  @Override
  public final void process(Tick call) {
    long now = call.time();
    double rate = running.get() ? 1 / tick.value() : 0;
    boolean due;
    if (reset.fired() || (wasRunning.get() == 1) != running.get()) {
      noteQueue.endBy(ticks.get());
      due = rateClock.restart(now, rate) && running.get();
    } else {
      due = rateClock.poll(now, rate);
    }
    wasRunning.set(running.get() ? 1 : 0);
    if (reset.fired()) {
      rewind();
    }
    long place = rateClock.takePlace(now);
    if (place != Clock.NEVER && !reset.fired()) {
      goTo(place);
    }
    if (rateClock.isHalted()) {
      noteQueue.endBy(ticks.get());
    }
    if (due || step.fired()) {
      stepsAt.set(0);
      if (onTick(ticks.add(1))) {
        requestStep(now + rateClock.span(now));
      }
    } else if (stepsAt.get() > now && rateClock.isOnGrid()) {
      // The tempo may have moved the next tick.
      requestStep(rateClock.nextPulse());
    }
    if (noteQueue.emitDue(ticks.get(), rateClock.span(now))) {
      noteQueue.locateSounding(grid(), marks.next(rateClock.span(now)).array());
    }
  }

  private void requestStep(long sample) {
    stepsAt.set(sample);
    stepSources(sample);
  }
}
