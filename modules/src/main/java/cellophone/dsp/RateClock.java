package cellophone.dsp;

import cellophone.api.Clock;
import cellophone.api.DoubleState;
import cellophone.api.Limits;
import cellophone.api.LongState;
import cellophone.api.Range;
import cellophone.api.Setup;

/**
 * Wakes a module in pulses, at a rate that may change. At a steady rate, pulse n falls on sample
 * {@code floor(n * sampleRate / rate)}, so rounding errors never build up. A change of rate keeps
 * the fraction of the period that has passed.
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

  public RateClock(Setup setup) {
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

  /** Makes this tick pulse 0. */
  public void restart(long now, double newRate) {
    if (firstPulsePlusOne.get() == 0) {
      firstPulsePlusOne.set(now + 1);
    }
    anchor.set(now);
    periodsToFirst.set(0);
    pulses.set(1);
    rate.set(newRate);
    clock.wakeAt(nextPulse());
  }

  /**
   * The samples until the next pulse. At rate 0 it is 50 ms, so that a manual step is heard
   * promptly.
   */
  public int span(long now) {
    long span = rate.get() == 0 ? sampleRate / 20 : nextPulse() - now;
    return (int) Math.min(now < firstPulsePlusOne.get() ? firstSpan : Integer.MAX_VALUE, span);
  }

  private long nextPulse() {
    double samples = (periodsToFirst.get() + pulses.get()) * sampleRate / rate.get();
    return samples < 0x1p61 ? anchor.get() + (long) samples : Clock.NEVER;
  }
}
