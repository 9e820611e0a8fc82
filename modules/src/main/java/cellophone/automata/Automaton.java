package cellophone.automata;

import cellophone.api.Clock;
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

/**
 * The processor of every automaton: it handles timing, seeding, edges, painting and reviving, and
 * leaves each step to a {@link Rule}.
 */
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

  /**
   * Paint is sent in a frame of its own if the next generation is more than this many samples away.
   */
  private final int promptSpan;

  private final LongState seedings;

  /** Generations since the start or a reset. Reviving does not restart this count. */
  private final LongState steps;

  private final LongState stagnated;

  /** 1 once the grid has died out in a voice, which ends the note. */
  private final LongState dead;

  /** Uses the default density that makes all states equally likely in a random grid. */
  Automaton(Setup setup, GridSettings settings, double defaultRate, Rule rule) {
    this(setup, settings, defaultRate, 1 - 1.0 / settings.shape().states(), rule);
  }

  Automaton(
      Setup setup, GridSettings settings, double defaultRate, double defaultDensity, Rule rule) {
    this.settings = settings;
    this.rule = rule;
    inVoice = setup.inVoice();
    int paintState = rule.defaultPaintState(settings.shape().states());
    disturbance = new Disturbance(setup, settings.shape(), paintState);
    out = setup.output("out", settings.shape(), "Each generation.");
    rate =
        setup.number(
            Clock.RATE,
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
    step = setup.trigger(Clock.STEP, "Makes one generation.");
    brush =
        new Brush(
            setup, out, paintState, rule.defaultPaintRadius(), () -> edges.get() == Edges.WRAP);
    rateClock = new RateClock(setup, rate);
    detector = new StagnationDetector(setup, settings.shape());
    dice = setup.dice();
    promptSpan = setup.sampleRate() / 20;
    seedings = setup.longState("seedings");
    steps = setup.longState("steps");
    stagnated = setup.longState("spent");
    dead = setup.longState("dead");
  }

  @Override
  public void process(Tick tick) {
    long now = tick.time();
    if (seedings.get() == 0 || reset.fired()) {
      startOver(now);
      return;
    }
    boolean due = rateClock.poll(now, currentRate());
    if ((due || step.fired()) && !finished()) {
      advance(rateClock.span(now));
    } else if (brush.hasPendingPaint()
        && (currentRate() == 0 || rateClock.span(now) > promptSpan)) {
      Grid painted = brush.grid();
      rule.onDrawn(painted);
      out.next(promptSpan).copy(painted);
      onGridReplaced();
    }
  }

  /** Goes back to generation 0. Call it instead of {@link #process} for that tick. */
  void startOver(long now) {
    steps.set(0);
    dead.set(0);
    rateClock.restart(now, currentRate());
    seed(out.next(rateClock.span(now)), settings.start());
  }

  private double currentRate() {
    return running.get() && !finished() ? rate.value() : 0;
  }

  private boolean finished() {
    return dead.get() != 0 || (generations.value() > 0 && steps.get() >= generations.value());
  }

  private void advance(int span) {
    Grid from = brush.grid();
    if (brush.hasPendingPaint()) {
      rule.onDrawn(from);
      onGridReplaced();
    }
    Grid to = out.next(span);
    steps.add(1);
    if (stagnated.get() != 0 && revive.get()) {
      seed(to, InitialGrid.RANDOM);
    } else {
      rule.step(from, to, edges.get() == Edges.WRAP, Dice.bits(key(), from.generation() + 1));
      to.generation(from.generation() + 1);
      if (disturbance.stamp(to)) {
        rule.onDrawn(to);
      }
      stagnated.set(revive.get() && detector.hasStagnated(rule, from, to) ? 1 : 0);
      boolean canDie = inVoice && !revive.get() && rule.isAbsorbing(0);
      dead.set(canDie && to.sameCells(from) && StagnationDetector.isAll(to, 0) ? 1 : 0);
    }
    if (finished()) {
      to.markLast();
    }
  }

  private void seed(Grid grid, InitialGrid start) {
    seedings.add(1);
    onGridReplaced();
    PatternFile pattern = start.pattern();
    if (pattern != null) {
      pattern.cells().centreOn(grid, settings.shape());
    } else if (start.equals(InitialGrid.BLANK)) {
      grid.clear();
    } else {
      rule.fillRandom(grid, settings.shape().states(), density.value(), Dice.bits(key(), 0));
    }
    rule.onSeeded(grid, start.equals(InitialGrid.RANDOM), ~key());
    grid.generation(0);
  }

  private void onGridReplaced() {
    brush.clearPending();
    detector.reset();
    stagnated.set(0);
  }

  private long key() {
    return Dice.bits(dice.take(), seedings.get());
  }
}
