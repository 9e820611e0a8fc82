package cellophone.dsp;

import cellophone.api.Clock;
import cellophone.api.LongState;
import cellophone.api.Period;
import cellophone.api.Setup;
import cellophone.api.Tempo;

/**
 * Finds the pulses of a {@link RateClock} whose rate is in beats. Each is a line of the tempo's
 * grid, so it depends on neither when the module started nor on the pulses before.
 */
final class GridClock {
  private final int longestDelay;

  /** The sample of the next pulse, plus one; 0 while the clock is off the grid. */
  private final LongState duePlusOne;

  /** A module with audio may have two ticks on one sample. */
  private final LongState lastPlusOne;

  private final LongState jumpsPlusOne;

  GridClock(Setup setup) {
    longestDelay = setup.sampleRate() / 20;
    duePlusOne = setup.longState("grid-due");
    lastPlusOne = setup.longState("grid-last");
    jumpsPlusOne = setup.longState("grid-jumps");
  }

  /**
   * Returns whether a pulse falls on this tick. One that the engine has delayed a little counts.
   */
  boolean poll(long now, Period period, Tempo tempo) {
    boolean delayed = isOn() && now > due() && now - due() <= longestDelay && tempo.isPlaying();
    boolean pulse = (delayed || tempo.nextLine(period, now) == now) && lastPlusOne.get() <= now;
    if (pulse) {
      lastPlusOne.set(now + 1);
    }
    duePlusOne.set(Math.min(Clock.NEVER - 1, tempo.nextLine(period, now + 1)) + 1);
    return pulse;
  }

  /** The sample of the next pulse; {@link Clock#NEVER} while the beat is stopped. */
  long due() {
    return duePlusOne.get() == Clock.NEVER ? Clock.NEVER : duePlusOne.get() - 1;
  }

  boolean isOn() {
    return duePlusOne.get() != 0;
  }

  void leave() {
    duePlusOne.set(0);
  }

  /** Returns true once at the start, and once after each jump of the beat. */
  boolean takeJump(Tempo tempo) {
    boolean jumped = jumpsPlusOne.get() != tempo.jumps() + 1;
    jumpsPlusOne.set(tempo.jumps() + 1);
    return jumped;
  }
}
