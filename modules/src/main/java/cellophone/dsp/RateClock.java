package cellophone.dsp;

import cellophone.api.Clock;
import cellophone.api.DoubleState;
import cellophone.api.Limits;
import cellophone.api.LongState;
import cellophone.api.Param;
import cellophone.api.Period;
import cellophone.api.Range;
import cellophone.api.Setup;

/**
 * Wakes a module in pulses, at a rate that may change. At a steady rate, pulse n falls on sample
 * {@code floor(n * sampleRate / rate)}, so rounding errors never build up. A change of rate keeps
 * the fraction of the period that has passed. A rate in beats keeps to the tempo's grid instead.
 */
public final class RateClock {
  /** Pulses a second. At 0 there are none. */
  public static final Range RATE = Range.log(0.1, Limits.FRAME_RATE).allowing(0, Limits.FRAME_RATE);

  private final int sampleRate;
  private final Clock clock;

  /** The sample of the last restart or change of rate, from which pulses are counted. */
  private final LongState anchor;

  private final DoubleState periodsToFirst;
  private final LongState pulses;
  private final DoubleState rate;

  /** In a voice the first frame's span is cut short, or else every note would fade in. */
  private final int firstSpan;

  private final LongState firstPulsePlusOne;

  private final Param source;
  private final GridClock grid;
  private final boolean inVoice;

  /** The source is the number that the rate comes from, be that a rate or an interval. */
  public RateClock(Setup setup, Param source) {
    this.source = source;
    grid = new GridClock(setup);
    inVoice = setup.inVoice();
    sampleRate = setup.sampleRate();
    clock = setup.clock();
    anchor = setup.longState("pulse-anchor");
    periodsToFirst = setup.doubleState("pulse-lead");
    pulses = setup.longState("pulse-beats");
    rate = setup.doubleState("pulse-rate");
    firstSpan = setup.inVoice() ? sampleRate / 250 : Integer.MAX_VALUE;
    firstPulsePlusOne = setup.longState("pulse-after-first");
  }

  /** Returns whether a pulse falls on this tick. Call this or {@link #restart} on every tick. */
  public boolean poll(long now, double newRate) {
    Period period = newRate > 0 ? source.period() : null;
    if (period != null) {
      boolean pulse = grid.poll(now, period, source.tempo());
      rate.set(newRate);
      clock.wakeAt(grid.due());
      return pulse;
    } else if (grid.isOn()) {
      leaveGrid(now);
    }
    long due = nextPulse();
    if (now > due) {
      // The engine delayed the module. Restarting here skips the missed pulses.
      restart(now, newRate);
      return true;
    }
    if (now == due) {
      pulses.add(1);
    }
    if (newRate != rate.get()) {
      double passed = (now - anchor.get()) * rate.get() / sampleRate;
      periodsToFirst.set(Math.max(0, periodsToFirst.get() + pulses.get() - passed));
      anchor.set(now);
      pulses.set(0);
      rate.set(newRate);
    }
    if (nextPulse() <= now) {
      restart(now, newRate);
      return true;
    }
    clock.wakeAt(nextPulse());
    return now == due;
  }

  /** Goes on freely, with what is left of the grid's period. */
  private void leaveGrid(long now) {
    boolean stopped = grid.due() == Clock.NEVER;
    anchor.set(stopped ? now : Math.max(now, grid.due()));
    periodsToFirst.set(0);
    pulses.set(stopped ? 1 : 0);
    grid.leave();
  }

  /**
   * Makes this tick pulse 0, and returns true. On the grid it only tells whether this is a pulse.
   */
  public boolean restart(long now, double newRate) {
    if (firstPulsePlusOne.get() == 0) {
      firstPulsePlusOne.set(now + 1);
    }
    grid.leave();
    if (newRate > 0 && source.period() != null) {
      return poll(now, newRate);
    }
    anchor.set(now);
    periodsToFirst.set(0);
    pulses.set(1);
    rate.set(newRate);
    clock.wakeAt(nextPulse());
    return true;
  }

  /** Whether its rate is in beats, so that its pulses are lines of the tempo's grid. */
  public boolean isOnGrid() {
    return grid.isOn();
  }

  /** Whether it keeps to the grid, and the beat has been stopped. */
  public boolean isHalted() {
    return grid.isOn() && grid.due() == Clock.NEVER;
  }

  /**
   * For a module that plays a pattern in turn: the number of the first pulse from now on, counted
   * from beat 0. It is given once when the clock first is on the grid, and once after each jump of
   * the beat; otherwise the result is {@link Clock#NEVER}. In a voice, patterns start with the
   * note.
   */
  public long takePlace(long now) {
    Period period = source.period();
    return period == null || inVoice || !grid.takeJump(source.tempo())
        ? Clock.NEVER
        : source.tempo().lineFrom(period, now);
  }

  /** The sample of the next pulse, as far as it is known now. */
  public long nextPulse() {
    return grid.isOn() ? grid.due() : nextFreePulse();
  }

  /**
   * The samples until the next pulse. At rate 0 it is 50 ms, so that a manual step is heard
   * promptly.
   */
  public int span(long now) {
    long span = rate.get() == 0 || isHalted() ? sampleRate / 20 : nextPulse() - now;
    return (int) Math.min(now < firstPulsePlusOne.get() ? firstSpan : Integer.MAX_VALUE, span);
  }

  private long nextFreePulse() {
    double samples = (periodsToFirst.get() + pulses.get()) * sampleRate / rate.get();
    return samples < 0x1p61 ? anchor.get() + (long) samples : Clock.NEVER;
  }
}
