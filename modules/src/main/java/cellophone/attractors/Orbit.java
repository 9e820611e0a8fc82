package cellophone.attractors;

import cellophone.api.Alarm;
import cellophone.api.Clock;
import cellophone.api.Dice;
import cellophone.api.DoubleState;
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
import java.util.List;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Runs a {@link ChaoticSystem}, scales its orbit to 0..1, and restarts the orbit when it is lost.
 */
final class Orbit implements Processor {
  /** This many orbits in a row, each lost within {@link #MIN_GOOD_STEPS}, are a fault. */
  private static final int MAX_FAILURES = 3;

  private static final int MIN_GOOD_STEPS = 100;

  /** Limits how often the bounds are measured, since that takes 22,000 steps. */
  private static final int BOUNDS_UPDATES_PER_SECOND = 4;

  private final ChaoticSystem system;
  private final int sampleRate;
  private final Out<Values> out;
  private final Out<Values> raw;
  private final Param[] coefficients;
  private final Param rate;
  private final @Nullable Param speed;
  private final Supplier<double[]> start;
  private final Supplier<Boolean> running;
  private final Trigger reset;
  private final Trigger step;
  private final RateClock rateClock;
  private final Dice dice;
  private final Alarm alarm;
  private final Supplier<OrbitBounds> orbitBounds;
  private final double[][] scratch;
  private final Supplier<double[]> parameters;
  private final Supplier<double[]> point;
  private final Supplier<double[]> previous;
  private final Supplier<double[]> bounds;

  /** A flow's current time relative to its newest point, in steps: from -1 to 0. */
  private final DoubleState lag;

  private final LongState starts;
  private final LongState age;
  private final LongState failures;
  private final LongState nextBoundsUpdate;

  Orbit(Setup setup, ChaoticSystem system) {
    this.system = system;
    sampleRate = setup.sampleRate();
    int size = system.start().length;
    Shape<Values> shape = Shape.values(List.of("x", "y", "z").subList(0, size));
    out =
        setup.output(
            "out", shape, "The orbit, " + String.join(", ", shape.names()) + ", scaled to 0..1.");
    raw = setup.output("raw", shape, "The orbit as it is.");
    coefficients =
        system.coefficients().stream()
            .map(
                coefficient ->
                    setup.number(
                        coefficient.name(),
                        Range.linear(coefficient.low(), coefficient.high())
                            .allowing(size == 1 ? 0 : -1000, size == 1 ? 4 : 1000),
                        Unit.NONE,
                        coefficient.fallback(),
                        coefficient.help()))
            .toArray(Param[]::new);
    rate =
        setup.number(
            Clock.RATE,
            RateClock.RATE,
            Unit.PER_SECOND,
            system.flow() ? 100 : 10,
            system.flow() ? "Frames a second." : "Steps a second.");
    speed =
        system.flow()
            ? setup.number(
                "speed",
                Range.log(0.01, 20).allowing(0, 100),
                Unit.NONE,
                1,
                "Units of its own time a second.")
            : null;
    start =
        setup.live(
            "start",
            Types.numbers(Range.linear(-1000, 1000), Unit.NONE, size, size),
            system.start(),
            "Frame 0, and where a reset or a lost orbit goes.");
    running = setup.live("running", Types.SWITCH, true, "Off holds it where it is.");
    reset = setup.trigger("reset", "Goes back to the start.");
    step = setup.trigger(Clock.STEP, "Makes one frame.");
    rateClock = new RateClock(setup, rate);
    dice = setup.dice();
    alarm = setup.alarm();
    double[] initial = Stream.of(coefficients).mapToDouble(Param::initial).toArray();
    orbitBounds = setup.scratch(512, () -> new OrbitBounds(system, initial));
    scratch = new double[5][size];
    parameters = setup.state("parameters", double[].class, coefficients.length);
    point = setup.state("point", double[].class, size);
    previous = setup.state("previous", double[].class, size);
    bounds = setup.state("bounds", double[].class, 2 * size);
    lag = setup.doubleState("behind");
    starts = setup.longState("starts");
    age = setup.longState("age");
    failures = setup.longState("failures");
    nextBoundsUpdate = setup.longState("rehearse-at");
  }

  @Override
  public void process(Tick tick) {
    long now = tick.time();
    for (int i = 0; i < coefficients.length; i++) {
      if (parameters.get()[i] != coefficients[i].value()) {
        parameters.get()[i] = coefficients[i].value();
        failures.set(0);
      }
    }
    double currentRate = running.get() ? rate.value() : 0;
    if (starts.get() == 0 || reset.fired()) {
      failures.set(0);
      restartOrbit(0);
      age.set(MIN_GOOD_STEPS);
      rateClock.restart(now, currentRate);
    } else if (!(rateClock.poll(now, currentRate) || step.fired())
        || failures.get() >= MAX_FAILURES) {
      return;
    } else {
      advance();
    }
    if (failures.get() >= MAX_FAILURES) {
      alarm.raise("its orbit is lost at once with these parameters, so it holds still");
    } else {
      alarm.clear();
      emit(now);
    }
  }

  private void restartOrbit(double jitter) {
    long key = Dice.bits(dice.take(), starts.add(1));
    for (int i = 0; i < point.get().length; i++) {
      point.get()[i] = start.get()[i] + jitter * Dice.draw(key, i);
    }
    lag.set(0);
    age.set(0);
  }

  /** The integration step is fixed, so a slow flow is interpolated between its points. */
  private void advance() {
    double steps =
        speed == null || rate.value() == 0
            ? 1
            : Math.min(100_000, speed.value() * 100 / rate.value());
    lag.set(lag.get() + steps);
    while (lag.get() > 1e-9) {
      lag.set(lag.get() - 1);
      System.arraycopy(point.get(), 0, previous.get(), 0, point.get().length);
      age.add(1);
      if (!system.step(parameters.get(), point.get(), scratch)) {
        failures.set(age.get() < MIN_GOOD_STEPS ? failures.get() + 1 : 0);
        alarm.mended("its orbit was lost, and has started again");
        restartOrbit(0.001);
      }
    }
  }

  private void emit(long now) {
    double[] bound = bounds.get();
    if (now >= nextBoundsUpdate.get()) {
      System.arraycopy(orbitBounds.get().bounds(parameters.get()), 0, bound, 0, bound.length);
      nextBoundsUpdate.set(now + sampleRate / BOUNDS_UPDATES_PER_SECOND);
    }
    Values scaled = out.next(rateClock.span(now));
    Values unscaled = raw.next(rateClock.span(now));
    for (int i = 0; i < unscaled.size(); i++) {
      double value = point.get()[i] + lag.get() * (point.get()[i] - previous.get()[i]);
      double span = bound[2 * i + 1] - bound[2 * i];
      unscaled.set(i, value);
      scaled.set(i, span < 1e-9 ? 0.5 : Range.SHARE.clamp((value - bound[2 * i]) / span));
    }
  }
}
