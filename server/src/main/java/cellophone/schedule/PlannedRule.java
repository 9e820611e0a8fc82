package cellophone.schedule;

import cellophone.api.Beats;
import cellophone.api.Clock;
import cellophone.api.Tempo;
import cellophone.builtin.Calendar;
import cellophone.builtin.Sensor;
import cellophone.patch.AudioSettings;
import cellophone.patch.Length;
import cellophone.patch.ModulePlan;
import cellophone.patch.Patch;
import cellophone.patch.RuleDetector;
import cellophone.patch.WhenRule;
import cellophone.support.Instants;
import java.time.Instant;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * Finds when a rule fires, as its {@link RuleDetector} would. That takes a rule which goes by the
 * clock, or watches a sensor or a calendar itself, and whose messages have no formulas.
 */
final class PlannedRule {
  /** A value that is known at any sample. */
  private interface Signal {
    /** Goes to that sample, and returns the next at which the value may differ. */
    long moveTo(long sample);

    double value();
  }

  /** It looks no further ahead at once, so that it does not search without end. */
  private static final double HORIZON_SECONDS = 3600;

  private final WhenRule rule;
  private final AudioSettings audio;
  private final @Nullable Signal signal;

  /** A sensor holds still while the gallery is closed, and a calendar runs on. */
  private final boolean holdsWhileClosed;

  private long looksAt;
  private long heldSince = Clock.NEVER;
  private boolean disarmed;
  private long restsUntil;

  /** The line of its clock that it waits for is not before this sample. */
  private long ticksFrom = 1;

  private PlannedRule(
      WhenRule rule, AudioSettings audio, @Nullable Signal signal, boolean holdsWhileClosed) {
    this.rule = rule;
    this.audio = audio;
    this.signal = signal;
    this.holdsWhileClosed = holdsWhileClosed;
  }

  /** Empty if only an engine can tell when the rule fires, or what it sends. */
  static Optional<PlannedRule> of(WhenRule rule, Patch patch, Instant start, SensorScript sensors) {
    AudioSettings audio = patch.audio();
    if (rule.values().size() > (rule.watches() ? 1 : 0)) {
      return Optional.empty();
    } else if (!rule.watches()) {
      return Optional.of(new PlannedRule(rule, audio, null, false));
    }
    int index = rule.values().get(0).index();
    ModulePlan source = patch.module(rule.values().get(0).source().module());
    if (source.type() instanceof Sensor) {
      Signal signal = new SensorValue(sensors.cursor(source, start, audio), index);
      return Optional.of(new PlannedRule(rule, audio, signal, true));
    } else if (source.type() instanceof Calendar) {
      Season season = new Season(source, patch.automation().schedule());
      return Optional.of(
          new PlannedRule(rule, audio, new SeasonValue(season, index, start, audio), false));
    }
    return Optional.empty();
  }

  WhenRule rule() {
    return rule;
  }

  /** When {@link #step} must be called, unless the tempo changes or the gallery opens before. */
  long due(long now, Tempo tempo, boolean closed) {
    long looks = signal == null || (closed && holdsWhileClosed) ? Clock.NEVER : looksAt;
    return Math.max(now, Math.min(looks, firesAt(now, tempo, closed)));
  }

  /** Returns whether it fires. */
  boolean step(long now, Tempo tempo, boolean closed) {
    if (signal != null && looksAt <= now && !(closed && holdsWhileClosed)) {
      look(signal, now);
    }
    if (firesAt(now, tempo, closed) > now) {
      return false;
    }
    disarmed = rule.every() == null;
    ticksFrom = now + 1;
    restsUntil = now + rule.rest().samples(tempo);
    return true;
  }

  private void look(Signal watched, long now) {
    looksAt = watched.moveTo(now);
    boolean holds = rule.firing().has(watched.value());
    boolean staysDisarmed = rule.disarmed().has(watched.value());
    heldSince = holds ? Math.min(heldSince, now) : Clock.NEVER;
    disarmed &= staysDisarmed;
    for (long horizon = now + audio.samples(HORIZON_SECONDS); looksAt < horizon; ) {
      long after = watched.moveTo(looksAt);
      if (rule.firing().has(watched.value()) != holds
          || rule.disarmed().has(watched.value()) != staysDisarmed) {
        return;
      }
      looksAt = after;
    }
  }

  private long firesAt(long now, Tempo tempo, boolean closed) {
    Length every = rule.every();
    if ((signal != null && heldSince == Clock.NEVER) || disarmed || (every != null && closed)) {
      return Clock.NEVER;
    }
    long ready = Math.max(restsUntil, signal == null ? 0 : heldSince + rule.hold().samples(tempo));
    if (every == null) {
      return ready;
    }
    long from = Math.max(Math.max(now, ticksFrom), ready - 1);
    Beats beats = every.beats();
    double period = every.fixedSeconds() * audio.rate();
    return beats == null
        ? Math.round(Math.ceil((from - 0.5) / period) * period)
        : tempo.nextLine(beats, from);
  }

  RuleDetector.State state() {
    return new RuleDetector.State(heldSince, disarmed, restsUntil);
  }

  private record SensorValue(SensorScript.Cursor cursor, int index) implements Signal {
    @Override
    public long moveTo(long sample) {
      return cursor.moveTo(sample);
    }

    @Override
    public double value() {
      return cursor.value(index);
    }
  }

  /**
   * It is looked at a frame after each whole second, when it has passed a bound that it stood on.
   */
  private static final class SeasonValue implements Signal {
    private final Season season;
    private final int index;
    private final Instant start;
    private final AudioSettings audio;
    private Calendar.Stretch stretch;
    private long from;
    private long until;
    private double value;

    SeasonValue(Season season, int index, Instant start, AudioSettings audio) {
      this.season = season;
      this.index = index;
      this.start = start;
      this.audio = audio;
      stretch = season.at(start);
    }

    @Override
    public long moveTo(long sample) {
      if (sample < from || sample >= until) {
        Instant now = audio.after(start, sample);
        stretch = season.at(now);
        from = sample;
        until = sample + audio.samples(Instants.secondsBetween(now, season.nextBend(now)));
      }
      value = stretch.value(index, (double) (sample - from) / audio.rate());
      long frame = audio.rate() / Calendar.FRAME_RATE;
      return (Math.floorDiv(sample - frame, audio.rate()) + 1) * audio.rate() + frame;
    }

    @Override
    public double value() {
      return value;
    }
  }
}
