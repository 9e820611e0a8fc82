package cellophone.patch;

import cellophone.api.Clock;
import cellophone.api.DoubleState;
import cellophone.api.In;
import cellophone.api.LongState;
import cellophone.api.Processor;
import cellophone.api.Setup;
import cellophone.api.Tempo;
import cellophone.api.Tick;
import cellophone.api.Values;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** The running part of a {@link RuleModule}. */
public final class RuleDetector implements Processor, Firing.Source {
  /**
   * What a rule remembers. Times are samples.
   *
   * @param heldSince {@code NEVER} while its condition does not hold
   */
  public record State(long heldSince, boolean disarmed, long restsUntil) {}

  private final WhenRule rule;
  private final List<In<Values>> inputs = new ArrayList<>();
  private final int block;
  private final Clock clock;
  private final Supplier<Tempo> tempo;

  /** The newest of each value. They are state, since frames from the audio stage are not saved. */
  private final Supplier<double[]> values;

  private final LongState holds;
  private final LongState heldSince;
  private final LongState disarmed;
  private final LongState restsUntil;

  // The same two times as elapsed beats.
  private final DoubleState heldSinceBeat;
  private final DoubleState restsUntilBeat;

  private final @Nullable RuleTimer every;

  /** Holds a firing for its beat or bar, with the values that it had. */
  private final @Nullable RuleTimer on;

  private final Supplier<double[]> heldValues;
  private Consumer<Firing> listener = firing -> {};
  private boolean closed;

  RuleDetector(WhenRule rule, long shortestLead, Setup setup) {
    this.rule = rule;
    for (int i = 0; i < rule.values().size(); i++) {
      inputs.add(setup.input("in" + i, Values.class, "A value of the rule."));
    }
    block = setup.blockSize();
    clock = setup.clock();
    Tempo steady = Tempo.steady(setup.sampleRate(), Tempo.DEFAULT.bpm(), 1, Tempo.STRAIGHT);
    // Only a rule that counts beats is woken by changes of tempo.
    tempo = rule.countsBeats() ? setup.tempo() : () -> steady;
    values = setup.state("values", double[].class, inputs.size());
    holds = setup.longState("holds");
    heldSince = setup.longState("held-since");
    disarmed = setup.longState("disarmed");
    restsUntil = setup.longState("rests-until");
    heldSinceBeat = setup.doubleState("held-since-beat");
    restsUntilBeat = setup.doubleState("rests-until-beat");
    every = rule.every() == null ? null : new RuleTimer(setup, "every", rule.every(), shortestLead);
    on = rule.on() == null ? null : new RuleTimer(setup, "on", rule.on().length(), shortestLead);
    heldValues = setup.state("held-values", double[].class, inputs.size());
  }

  public WhenRule rule() {
    return rule;
  }

  /** Call it before the engine starts. */
  public void startWith(State state) {
    if (state.heldSince != Clock.NEVER) {
      holds.set(1);
      heldSince.set(state.heldSince);
      heldSinceBeat.set(tempo.get().elapsedAt(state.heldSince));
    }
    disarmed.set(state.disarmed ? 1 : 0);
    restsUntil.set(state.restsUntil);
  }

  @Override
  public void reportTo(Consumer<Firing> next) {
    listener = next;
  }

  @Override
  public boolean beforeBlock(long now, boolean isClosed) {
    closed = isClosed;
    return false;
  }

  @Override
  public void process(Tick tick) {
    long now = tick.time();
    Tempo current = tempo.get();
    for (int i = 0; i < inputs.size(); i++) {
      if (inputs.get(i).fresh()) {
        values.get()[i] = inputs.get(i).frame().get(rule.values().get(i).index());
      }
    }
    if (rule.watches() && inputs.get(0).fresh()) {
      watch(values.get()[0], now, current);
    }
    long next = every == null ? fireByValue(now, current) : fireByClock(every, now, current);
    if (on != null && on.due(now, current) <= now) {
      report(now, heldValues.get(), on.landing(now, current));
      on.clear();
    }
    clock.wakeAt(Math.min(next, on == null ? Clock.NEVER : on.due(now, current)));
  }

  private void watch(double value, long now, Tempo current) {
    boolean inBand = rule.firing().has(value);
    if (inBand && holds.get() == 0) {
      heldSince.set(now);
      heldSinceBeat.set(current.elapsedAt(now));
    }
    holds.set(inBand ? 1 : 0);
    if (!rule.disarmed().has(value)) {
      disarmed.set(0);
    }
  }

  /** The first sample at which the value has held for long enough, and the rest is over. */
  private long readyAt(Tempo current) {
    if (rule.watches() && holds.get() == 0) {
      return Clock.NEVER;
    }
    Length hold = rule.hold();
    long held =
        hold.beats() == null
            ? heldSince.get() + hold.samples(current)
            : current.sampleAtElapsed(heldSinceBeat.get() + hold.beats(current));
    long rested = rule.rest().beats() == null ? 0 : current.sampleAtElapsed(restsUntilBeat.get());
    return Math.max(held, Math.max(rested, restsUntil.get()));
  }

  /** Returns when to look again. */
  private long fireByValue(long now, Tempo current) {
    long due = disarmed.get() != 0 ? Clock.NEVER : readyAt(current);
    if (due > now) {
      return due;
    }
    disarmed.set(1);
    // At most once a block, so that a rule which feeds itself cannot multiply its firings.
    rest(now, (now / block + 1) * block, current);
    fire(now, null, current);
    return Clock.NEVER;
  }

  /** Returns when to look again. */
  private long fireByClock(RuleTimer timer, long now, Tempo current) {
    if (!timer.isSet()) {
      timer.set(now, now, current);
    }
    if (timer.due(now, current) <= now) {
      Landing landing = timer.landing(now, current);
      // A sample to spare, since a rest of whole periods is rounded otherwise than their lines.
      if (!closed && readyAt(current) <= landing.sample() + 1) {
        rest(landing.sample(), 0, current);
        fire(now, landing, current);
      }
      timer.set(landing.sample() + block, now, current);
    }
    return timer.due(now, current);
  }

  private void rest(long from, long atLeastUntil, Tempo current) {
    Length rest = rule.rest();
    restsUntil.set(Math.max(atLeastUntil, rest.beats() == null ? from + rest.samples(current) : 0));
    restsUntilBeat.set(rest.beats() == null ? 0 : current.elapsedAt(from) + rest.beats(current));
  }

  /** Firings that wait for the same beat or bar become one, with the values of the last. */
  private void fire(long now, @Nullable Landing landing, Tempo current) {
    if (on == null) {
      report(now, values.get(), landing);
      return;
    }
    System.arraycopy(values.get(), 0, heldValues.get(), 0, inputs.size());
    if (!on.isSet()) {
      on.set(landing == null ? now : landing.sample(), now, current);
    }
  }

  private void report(long now, double[] all, @Nullable Landing landing) {
    List<Double> arguments = new ArrayList<>();
    for (int i = rule.watches() ? 1 : 0; i < all.length; i++) {
      arguments.add(all[i]);
    }
    listener.accept(new Firing(now, rule.messages(), arguments, landing));
  }
}
