package cellophone.attractors;

import cellophone.api.Alarm;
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

/** Runs a {@link ChaoticSystem}, scales it to 0..1, and starts it again when it is lost. */
final class Orbit implements Processor {
  /** So many restarts in a row, each lost within so many steps, are a fault. */
  private static final int TRIES = 3;

  private static final int SHORT_LIFE = 100;

  /** Bounds are rehearsed at most so often, since that takes 22,000 steps. */
  private static final int REHEARSALS_A_SECOND = 4;

  private final ChaoticSystem system;
  private final int sampleRate;
  private final Out<Values> out;
  private final Out<Values> raw;
  private final Param[] knobs;
  private final Param rate;
  private final @Nullable Param speed;
  private final Supplier<double[]> start;
  private final Supplier<Boolean> running;
  private final Trigger reset;
  private final Trigger step;
  private final RateClock rateClock;
  private final Dice dice;
  private final Alarm alarm;
  private final Supplier<OrbitBounds> rehearsal;
  private final double[][] room;
  private final Supplier<double[]> parameters;
  private final Supplier<double[]> point;
  private final Supplier<double[]> previous;
  private final Supplier<double[]> bounds;

  /** How far a flow's time is behind its newest point, in steps: from -1 to 0. */
  private final DoubleState behind;

  private final LongState starts;
  private final LongState age;
  private final LongState failures;
  private final LongState rehearseAt;

  Orbit(Setup setup, ChaoticSystem system) {
    this.system = system;
    sampleRate = setup.sampleRate();
    int size = system.start().length;
    Shape<Values> shape = Shape.values(List.of("x", "y", "z").subList(0, size));
    out =
        setup.output(
            "out", shape, "The orbit, " + String.join(", ", shape.names()) + ", scaled to 0..1.");
    raw = setup.output("raw", shape, "The orbit as it is.");
    knobs =
        system.coefficients().stream()
            .map(
                knob ->
                    setup.number(
                        knob.name(),
                        Range.linear(knob.low(), knob.high())
                            .allowing(size == 1 ? 0 : -1000, size == 1 ? 4 : 1000),
                        Unit.NONE,
                        knob.fallback(),
                        knob.help()))
            .toArray(Param[]::new);
    rate =
        setup.number(
            "rate",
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
    step = setup.trigger("step", "Makes one frame.");
    rateClock = new RateClock(setup);
    dice = setup.dice();
    alarm = setup.alarm();
    double[] initial = Stream.of(knobs).mapToDouble(Param::initial).toArray();
    rehearsal = setup.scratch(512, () -> new OrbitBounds(system, initial));
    room = new double[5][size];
    parameters = setup.state("parameters", double[].class, knobs.length);
    point = setup.state("point", double[].class, size);
    previous = setup.state("previous", double[].class, size);
    bounds = setup.state("bounds", double[].class, 2 * size);
    behind = setup.doubleState("behind");
    starts = setup.longState("starts");
    age = setup.longState("age");
    failures = setup.longState("failures");
    rehearseAt = setup.longState("rehearse-at");
  }

  @Override
  public void process(Tick tick) {
    long now = tick.time();
    for (int i = 0; i < knobs.length; i++) {
      if (parameters.get()[i] != knobs[i].value()) {
        parameters.get()[i] = knobs[i].value();
        failures.set(0);
      }
    }
    double pace = running.get() ? rate.value() : 0;
    if (starts.get() == 0 || reset.fired()) {
      failures.set(0);
      begin(0);
      age.set(SHORT_LIFE);
      rateClock.restart(now, pace);
    } else if (!(rateClock.poll(now, pace) || step.fired()) || failures.get() >= TRIES) {
      return;
    } else {
      advance();
    }
    if (failures.get() >= TRIES) {
      alarm.raise("its orbit is lost at once with these parameters, so it holds still");
    } else {
      alarm.clear();
      emit(now);
    }
  }

  private void begin(double jitter) {
    long key = Dice.bits(dice.take(), starts.add(1));
    for (int i = 0; i < point.get().length; i++) {
      point.get()[i] = start.get()[i] + jitter * Dice.draw(key, i);
    }
    behind.set(0);
    age.set(0);
  }

  /** The time step never changes, so a slow flow is drawn between its points. */
  private void advance() {
    double steps =
        speed == null || rate.value() == 0
            ? 1
            : Math.min(100_000, speed.value() * 100 / rate.value());
    behind.set(behind.get() + steps);
    while (behind.get() > 1e-9) {
      behind.set(behind.get() - 1);
      System.arraycopy(point.get(), 0, previous.get(), 0, point.get().length);
      age.add(1);
      if (!system.step(parameters.get(), point.get(), room)) {
        failures.set(age.get() < SHORT_LIFE ? failures.get() + 1 : 0);
        alarm.mended("its orbit was lost, and has started again");
        begin(0.001);
      }
    }
  }

  private void emit(long now) {
    double[] bound = bounds.get();
    if (now >= rehearseAt.get()) {
      System.arraycopy(rehearsal.get().bounds(parameters.get()), 0, bound, 0, bound.length);
      rehearseAt.set(now + sampleRate / REHEARSALS_A_SECOND);
    }
    Values scaled = out.next(rateClock.span(now));
    Values plain = raw.next(rateClock.span(now));
    for (int i = 0; i < plain.size(); i++) {
      double value = point.get()[i] + behind.get() * (point.get()[i] - previous.get()[i]);
      double span = bound[2 * i + 1] - bound[2 * i];
      plain.set(i, value);
      scaled.set(i, span < 1e-9 ? 0.5 : Range.SHARE.clamp((value - bound[2 * i]) / span));
    }
  }
}
