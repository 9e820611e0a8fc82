package cellophone.dsp;

import cellophone.api.Clock;
import cellophone.api.DoubleState;
import cellophone.api.Limits;
import cellophone.api.LongState;
import cellophone.api.Range;
import cellophone.api.Setup;

/**
 * Beats at a rate that may change. At a steady rate, beat t falls on sample {@code floor(t *
 * sampleRate / rate)}, so rounding never builds up. A change of rate keeps the part of the beat
 * that has passed.
 */
public final class RateClock {
  /** Beats a second. At 0 there are none. */
  public static final Range RATE = Range.log(0.1, Limits.FRAME_RATE).allowing(0, Limits.FRAME_RATE);

  private final int sampleRate;
  private final Clock clock;
  private final LongState anchor;
  private final DoubleState lead;
  private final LongState beats;
  private final DoubleState rate;

  /** In a voice the first frame is reached at once, or every note would swell. */
  private final int firstSpan;

  private final LongState afterFirst;

  public RateClock(Setup setup) {
    sampleRate = setup.sampleRate();
    clock = setup.clock();
    anchor = setup.longState("pulse-anchor");
    lead = setup.doubleState("pulse-lead");
    beats = setup.longState("pulse-beats");
    rate = setup.doubleState("pulse-rate");
    firstSpan = setup.inVoice() ? sampleRate / 250 : Integer.MAX_VALUE;
    afterFirst = setup.longState("pulse-after-first");
  }

  /** Whether a beat falls on this tick. Call it, or {@link #restart}, on every tick. */
  public boolean poll(long now, double newRate) {
    long due = due();
    if (now > due) {
      // The engine held the module back. Going on from here plays no backlog.
      restart(now, newRate);
      return true;
    }
    if (now == due) {
      beats.add(1);
    }
    if (newRate != rate.get()) {
      double passed = (now - anchor.get()) * rate.get() / sampleRate;
      lead.set(Math.max(0, lead.get() + beats.get() - passed));
      anchor.set(now);
      beats.set(0);
      rate.set(newRate);
    }
    if (due() <= now) {
      restart(now, newRate);
      return true;
    }
    clock.wakeAt(due());
    return now == due;
  }

  /** Makes this tick beat 0. */
  public void restart(long now, double newRate) {
    if (afterFirst.get() == 0) {
      afterFirst.set(now + 1);
    }
    anchor.set(now);
    lead.set(0);
    beats.set(1);
    rate.set(newRate);
    clock.wakeAt(due());
  }

  /** The samples until the next beat; while stopped, a time that lets a step be heard at once. */
  public int span(long now) {
    long span = rate.get() == 0 ? sampleRate / 20 : due() - now;
    return (int) Math.min(now < afterFirst.get() ? firstSpan : Integer.MAX_VALUE, span);
  }

  private long due() {
    double samples = (lead.get() + beats.get()) * sampleRate / rate.get();
    return samples < 0x1p61 ? anchor.get() + (long) samples : Clock.NEVER;
  }
}
