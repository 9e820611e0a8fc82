package cellophone.analyzers;

import cellophone.api.Clock;
import cellophone.api.In;
import cellophone.api.Limits;
import cellophone.api.LongState;
import cellophone.api.ModuleType;
import cellophone.api.Out;
import cellophone.api.Param;
import cellophone.api.Processor;
import cellophone.api.Range;
import cellophone.api.Setup;
import cellophone.api.Tick;
import cellophone.api.Unit;
import cellophone.api.Values;
import java.util.function.Supplier;

/** Calms noisy values: a running median, then a dead band, then a lag that rises and falls. */
public final class Smooth implements ModuleType {
  /** Made by the service loader. */
  public Smooth() {}

  @Override
  public String name() {
    return "smooth";
  }

  @Override
  public String help() {
    return "Calms noisy values. It goes by the clock, so it settles even when their frames stop.";
  }

  @Override
  public Processor declare(Setup setup) {
    return new Smoother(setup);
  }

  private static final class Smoother implements Processor {
    private static final Range TIME = Range.log(0.001, 60).allowing(0, 86_400);

    private final In<Values> in;
    private final Out<Values> out;
    private final Param median;
    private final Param deadband;
    private final Param rise;
    private final Param fall;
    private final Param hold;
    private final Param rate;
    private final Clock clock;
    private final int sampleRate;
    private final RunningMedian window;
    private final Supplier<double[]> targets;
    private final Supplier<double[]> values;
    private final Supplier<long[]> fallsFrom;
    private final LongState lastTick;
    private final LongState lastFrame;

    /** The longest recent gap between frames, in samples. */
    private final LongState gap;

    /** The sample from which the frames count as having stopped. */
    private final LongState stopsAt;

    private final LongState resting;

    Smoother(Setup setup) {
      in = setup.input("in", Values.class, "The values.");
      out = setup.output("out", in.shape(), "The same, calmed.");
      median =
          setup.number(
              "median",
              Range.whole(1, RunningMedian.MAX_FRAMES),
              Unit.FRAMES,
              1,
              "Takes the middle value of so many frames. 5 removes up to two wild ones in a row.");
      deadband =
          setup.number(
              "deadband",
              Range.SHARE.allowing(0, 1e12),
              Unit.NONE,
              0,
              "A change no larger than this is ignored.");
      rise =
          setup.number(
              "rise", TIME, Unit.SECONDS, 0.1, "The time to get two thirds of the way up.");
      fall = setup.number("fall", TIME, Unit.SECONDS, 0.1, "The same, down.");
      hold = setup.number("hold", TIME, Unit.SECONDS, 0, "How long it waits before it falls.");
      rate =
          setup.number(
              "rate",
              Range.log(1, Limits.FRAME_RATE),
              Unit.PER_SECOND,
              100,
              "The least frames a second while it moves.");
      clock = setup.clock();
      sampleRate = setup.sampleRate();
      int size = in.shape().size();
      window = new RunningMedian(setup, size);
      targets = setup.state("targets", double[].class, size);
      values = setup.state("values", double[].class, size);
      fallsFrom = setup.state("falls-from", long[].class, size);
      lastTick = setup.longState("last-tick");
      lastFrame = setup.longState("last-frame");
      gap = setup.longState("gap");
      stopsAt = setup.longState("stops-at");
      resting = setup.longState("resting");
    }

    @Override
    public void process(Tick tick) {
      long now = tick.time();
      if (!in.fresh() && (window.isEmpty() || resting.get() != 0)) {
        return;
      }
      boolean first = window.isEmpty();
      approach(now);
      if (in.fresh()) {
        take(in.frame(), now);
      }
      boolean stopped = now >= stopsAt.get();
      if (stopped) {
        window.repeatNewest();
      }
      boolean moving = (in.fresh() || stopped) ? aim(now, first) : isMoving();
      int period = (int) (sampleRate / rate.value());
      int given = in.fresh() ? in.frame().span() : period;
      Values frame = out.next(moving ? Math.min(period, given) : given);
      frame.set(values.get());
      resting.set(stopped && !moving ? 1 : 0);
      if (resting.get() != 0) {
        frame.markSettled();
      }
      clock.wakeAt(moving ? now + period : stopped ? Clock.NEVER : stopsAt.get());
    }

    /**
     * A sensor's span says nothing of when it will send again, so the wait for its next frame is
     * twice its recent gaps, from a twentieth to half a second.
     */
    private void take(Values frame, long now) {
      long since = window.isEmpty() ? 0 : Math.min(now - lastFrame.get(), sampleRate / 4);
      gap.set(Math.max(since, gap.get() * 9 / 10));
      lastFrame.set(now);
      long wait = Math.max(Math.max(2 * gap.get(), sampleRate / 20), frame.span() * 3L / 2);
      stopsAt.set(frame.settled() || frame.last() ? now : now + wait);
      window.add(frame.array());
    }

    /** Moves each value toward its target, by the time since the last tick. */
    private void approach(long now) {
      long from = lastTick.get();
      lastTick.set(now);
      double rising = remaining(now - from, rise);
      double falling = remaining(now - from, fall);
      double[] value = values.get();
      for (int i = 0; i < value.length; i++) {
        double target = targets.get()[i];
        long start = fallsFrom.get()[i];
        if (target > value[i]) {
          value[i] = toward(value[i], target, rising);
        } else if (target < value[i] && start <= now) {
          value[i] =
              toward(value[i], target, start <= from ? falling : remaining(now - start, fall));
        }
      }
    }

    private double remaining(long samples, Param time) {
      return time.value() == 0 ? 0 : StrictMath.exp(-samples / (time.value() * sampleRate));
    }

    private static double toward(double value, double target, double remaining) {
      double left = (value - target) * remaining;
      return Math.abs(left) > 1e-6 * (1e-3 + Math.abs(target)) ? target + left : target;
    }

    /** Sets the targets, and returns whether any value is not at its own. */
    private boolean aim(long now, boolean first) {
      double[] target = targets.get();
      double[] value = values.get();
      boolean exact = first || in.frame().settled();
      long held = Math.round(hold.value() * sampleRate);
      for (int i = 0; i < target.length; i++) {
        double middle = window.median(i, median.intValue());
        if (target[i] >= value[i]) {
          fallsFrom.get()[i] = now + held;
        }
        target[i] = exact || Math.abs(middle - target[i]) > deadband.value() ? middle : target[i];
        boolean atOnce =
            target[i] > value[i]
                ? rise.value() == 0
                : fall.value() == 0 && fallsFrom.get()[i] <= now;
        value[i] = first || atOnce ? target[i] : value[i];
      }
      return isMoving();
    }

    private boolean isMoving() {
      for (int i = 0; i < values.get().length; i++) {
        if (values.get()[i] != targets.get()[i]) {
          return true;
        }
      }
      return false;
    }
  }
}
