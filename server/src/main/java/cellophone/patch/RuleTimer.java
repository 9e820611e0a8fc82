package cellophone.patch;

import cellophone.api.Beats;
import cellophone.api.Clock;
import cellophone.api.LongState;
import cellophone.api.Setup;
import cellophone.api.Tempo;

/**
 * Waits for one line of a grid, in beats or in seconds, and comes due early enough for a rule's
 * messages to land on it. Its state is the module's.
 */
final class RuleTimer {
  private final Length period;
  private final int sampleRate;
  private final long shortestLead;
  private final long lead;
  private final LongState line;

  /** 0 while it is not set; else one more than the count of the beat's jumps when it was. */
  private final LongState setAfter;

  RuleTimer(Setup setup, String name, Length period, long shortestLead) {
    this.period = period;
    this.shortestLead = shortestLead;
    sampleRate = setup.sampleRate();
    lead = Firing.withMargin(shortestLead);
    line = setup.longState(name + "-line");
    setAfter = setup.longState(name + "-set");
  }

  boolean isSet() {
    return setAfter.get() != 0;
  }

  /** Waits for the first line from that sample on that messages can still make. */
  void set(long earliest, long now, Tempo tempo) {
    long from = Math.max(earliest, now + shortestLead);
    Beats beats = period.beats();
    line.set(
        beats == null
            ? (long) Math.ceil((from - 0.5) / (period.fixedSeconds() * sampleRate))
            : tempo.lineFrom(beats, from));
    setAfter.set(tempo.jumps() + 1);
  }

  void clear() {
    setAfter.set(0);
  }

  /** The sample at which to fire; {@code NEVER} if it is not set, or the beat is stopped. */
  long due(long now, Tempo tempo) {
    if (!isSet()) {
      return Clock.NEVER;
    } else if ((period.beats() != null && setAfter.get() != tempo.jumps() + 1)
        || sample(tempo) < now) {
      // What a jump or an overloaded machine has passed over is not made up for.
      set(now, now, tempo);
    }
    long sample = sample(tempo);
    return sample == Clock.NEVER ? sample : sample - lead;
  }

  Landing landing(long now, Tempo tempo) {
    Beats beats = period.beats();
    return beats == null
        ? Landing.atSample(sample(tempo))
        : Landing.atBeat(tempo.beatOfLine(beats, line.get()), tempo, now);
  }

  private long sample(Tempo tempo) {
    Beats beats = period.beats();
    return beats == null
        ? Math.round(line.get() * period.fixedSeconds() * sampleRate)
        : tempo.sampleAt(tempo.beatOfLine(beats, line.get()));
  }
}
