package cellophone.automata;

import cellophone.api.Dice;
import cellophone.api.Grid;
import cellophone.api.LongState;
import cellophone.api.Out;
import cellophone.api.Param;
import cellophone.api.Processor;
import cellophone.api.Range;
import cellophone.api.Setup;
import cellophone.api.Tick;
import cellophone.api.Trigger;
import cellophone.api.Types;
import cellophone.api.Unit;
import cellophone.dsp.RateClock;
import cellophone.formats.pattern.PatternFile;
import java.util.function.Supplier;

/** What all automata share: time, seeding, edges, painting and reviving. */
final class Automaton implements Processor {
  /** What lies beyond the grid. */
  enum Edges {
    WRAP,
    DEAD
  }

  private final GridSettings settings;
  private final Rule rule;
  private final Out<Grid> out;
  private final Param rate;
  private final Supplier<Boolean> running;
  private final Supplier<Edges> edges;
  private final Param density;
  private final Param generations;
  private final Supplier<Boolean> revive;
  private final Trigger reset;
  private final Trigger step;
  private final Brush brush;
  private final Disturbance disturbance;
  private final boolean inVoice;
  private final RateClock rateClock;
  private final StagnationDetector detector;
  private final Dice dice;
  private final int soon;

  private final LongState seedings;

  /** Generations since the start or a reset. Reviving does not begin this count again. */
  private final LongState steps;

  private final LongState spent;

  /** In a voice, a grid that has died ends the note. */
  private final LongState dead;

  /** In a random grid, every state is by default as likely as any other. */
  Automaton(Setup setup, GridSettings settings, double defaultRate, Rule rule) {
    this(setup, settings, defaultRate, 1 - 1.0 / settings.shape().states(), rule);
  }

  Automaton(
      Setup setup, GridSettings settings, double defaultRate, double defaultDensity, Rule rule) {
    this.settings = settings;
    this.rule = rule;
    inVoice = setup.inVoice();
    int usualState = rule.defaultPaintState(settings.shape().states());
    disturbance = new Disturbance(setup, settings.shape(), usualState);
    out = setup.output("out", settings.shape(), "Each generation.");
    rate =
        setup.number(
            "rate",
            RateClock.RATE,
            Unit.PER_SECOND,
            defaultRate,
            "Generations a second. At 0 it moves only on step.");
    running = setup.live("running", Types.SWITCH, true, "Off holds the grid as it is.");
    edges =
        setup.live(
            "edges",
            Types.choice(Edges.class),
            settings.wraps() ? Edges.WRAP : Edges.DEAD,
            "Whether opposite edges join, or the cells beyond are 0.");
    density =
        setup.number(
            "density",
            Range.SHARE,
            Unit.NONE,
            defaultDensity,
            "Share of the cells that are not 0 in a random grid.");
    generations =
        setup.number(
            "generations",
            Range.whole(0, 1000).allowing(0, 1e12),
            Unit.NONE,
            0,
            "Stops after so many, and the sound ends. 0 is never.");
    revive =
        setup.live(
            "revive",
            Types.SWITCH,
            !settings.start().equals(InitialGrid.BLANK) && !inVoice,
            "Seeds a random grid when this one has died, frozen or looped. Off by default for a blank start, and in a voice.");
    reset = setup.trigger("reset", "Goes back to the start; a random one is drawn anew.");
    step = setup.trigger("step", "Makes one generation.");
    brush = new Brush(setup, out, usualState, () -> edges.get() == Edges.WRAP);
    rateClock = new RateClock(setup);
    detector = new StagnationDetector(setup, settings.shape());
    dice = setup.dice();
    soon = setup.sampleRate() / 20;
    seedings = setup.longState("seedings");
    steps = setup.longState("steps");
    spent = setup.longState("spent");
    dead = setup.longState("dead");
  }

  @Override
  public void process(Tick tick) {
    long now = tick.time();
    if (seedings.get() == 0 || reset.fired()) {
      startOver(now);
      return;
    }
    boolean beat = rateClock.poll(now, pace());
    if ((beat || step.fired()) && !finished()) {
      advance(rateClock.span(now));
    } else if (brush.hasPendingPaint() && (pace() == 0 || rateClock.span(now) > soon)) {
      Grid painted = brush.grid();
      out.next(soon).copy(painted);
      startWatching();
    }
  }

  /** Takes the place of {@link #process} for one tick. */
  void startOver(long now) {
    steps.set(0);
    dead.set(0);
    rateClock.restart(now, pace());
    seed(out.next(rateClock.span(now)), settings.start());
  }

  private double pace() {
    return running.get() && !finished() ? rate.value() : 0;
  }

  private boolean finished() {
    return dead.get() != 0 || (generations.value() > 0 && steps.get() >= generations.value());
  }

  private void advance(int span) {
    Grid from = brush.grid();
    if (brush.hasPendingPaint()) {
      startWatching();
    }
    Grid to = out.next(span);
    steps.add(1);
    if (spent.get() != 0 && revive.get()) {
      seed(to, InitialGrid.RANDOM);
    } else {
      rule.step(from, to, edges.get() == Edges.WRAP, Dice.bits(key(), from.generation() + 1));
      to.generation(from.generation() + 1);
      disturbance.stamp(to);
      spent.set(revive.get() && detector.hasStagnated(rule, from, to) ? 1 : 0);
      boolean mortal = inVoice && !revive.get() && rule.isAbsorbing(0);
      dead.set(mortal && to.sameCells(from) && StagnationDetector.isAll(to, 0) ? 1 : 0);
    }
    if (finished()) {
      to.markLast();
    }
  }

  private void seed(Grid grid, InitialGrid start) {
    seedings.add(1);
    startWatching();
    PatternFile pattern = start.pattern();
    if (pattern != null) {
      pattern.cells().centreOn(grid, settings.shape());
    } else if (start.equals(InitialGrid.BLANK)) {
      grid.clear();
    } else {
      scatter(grid, Dice.bits(key(), 0));
    }
    rule.onSeeded(grid, start.equals(InitialGrid.RANDOM), ~key());
    grid.generation(0);
  }

  private void scatter(Grid grid, long key) {
    double share = density.value();
    int others = rule.highestRandomState(settings.shape().states());
    long index = 0;
    for (int row = 0; row < grid.rows(); row++) {
      for (int x = 0; x < grid.width(); x++) {
        double draw = Dice.draw(key, index++);
        grid.set(x, row, draw < share ? Math.min(others, 1 + (int) (draw / share * others)) : 0);
      }
    }
  }

  private void startWatching() {
    brush.clearPending();
    detector.reset();
    spent.set(0);
  }

  private long key() {
    return Dice.bits(dice.take(), seedings.get());
  }
}
