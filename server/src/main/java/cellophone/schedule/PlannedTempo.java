package cellophone.schedule;

import cellophone.api.Clock;
import cellophone.api.Period;
import cellophone.api.internal.TempoStretch;
import cellophone.control.AddressSpace;
import cellophone.control.PlannedValues;
import cellophone.patch.AudioSettings;
import cellophone.patch.TempoModule;

/** The beat of an {@link Itinerary}. A tempo that follows a value keeps the last that was known. */
final class PlannedTempo {
  private static final String BPM = AddressSpace.ofMaster(TempoModule.TEMPO);
  private static final String BEATS = AddressSpace.ofMaster(TempoModule.BEATS);
  private static final String PLAYING = AddressSpace.ofMaster(TempoModule.PLAYING);

  /** A ramp is taken in steps of so many seconds, each at its mean tempo. */
  private static final double STEP_SECONDS = 0.1;

  private final PlannedValues values;
  private final AudioSettings audio;
  private TempoStretch tempo;
  private long due;
  private long heldUntil;

  PlannedTempo(PlannedValues values, AudioSettings audio) {
    this.values = values;
    this.audio = audio;
    tempo = audio.tempo();
  }

  TempoStretch get() {
    return tempo;
  }

  /** When {@link #update} must be called, unless a value changes before. */
  long due() {
    return due;
  }

  /** The values do not reach the beat before that sample. */
  void holdUntil(long sample) {
    heldUntil = sample;
    due = sample;
  }

  void update(long now) {
    if (now < heldUntil) {
      return;
    }
    boolean ramps = values.isMorphing(BPM, now);
    long step = audio.samples(STEP_SECONDS);
    double bpm = known(values.number(BPM, ramps ? now + step / 2 : now), tempo.bpm());
    int beats = (int) known(values.number(BEATS, now), tempo.beatsPerBar());
    double speed = values.setting(PLAYING).equals(true) ? bpm / 60 / audio.rate() : 0;
    TempoStretch.Meter meter = tempo.meter();
    long bar = beats == meter.beats() ? Clock.NEVER : tempo.nextLine(Period.BAR, now);
    if (bar == now) {
      double number = (double) tempo.lineFrom(Period.BAR, now);
      meter = new TempoStretch.Meter(beats, tempo.beatOfBar(number), number);
    }
    if (bpm != tempo.bpm() || speed != tempo.speed() || bar == now) {
      tempo = from(now, tempo.beatAt(now), tempo.passedBefore(now), bpm, speed, meter);
    }
    due =
        Math.min(
            ramps ? now + step : Clock.NEVER,
            beats == meter.beats() ? Clock.NEVER : tempo.nextLine(Period.BAR, now + 1));
  }

  void jumpTo(double beat, long now) {
    TempoStretch.Meter meter = new TempoStretch.Meter(tempo.beatsPerBar(), 0, 0);
    tempo = from(now, beat, beat - tempo.speed() / 2, tempo.bpm(), tempo.speed(), meter);
  }

  private TempoStretch from(
      long now, double beat, double passed, double bpm, double speed, TempoStretch.Meter meter) {
    return new TempoStretch(
        audio.rate(), now, beat, passed, tempo.elapsedAt(now), bpm, speed, meter, tempo.swing(), 0);
  }

  private static double known(double value, double otherwise) {
    return Double.isNaN(value) ? otherwise : value;
  }
}
