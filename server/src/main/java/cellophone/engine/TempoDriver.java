package cellophone.engine;

import cellophone.api.Beats;
import cellophone.api.Clock;
import cellophone.api.DoubleState;
import cellophone.api.LongState;
import cellophone.api.Out;
import cellophone.api.Period;
import cellophone.api.Processor;
import cellophone.api.Setup;
import cellophone.api.Tick;
import cellophone.api.Values;
import cellophone.api.internal.TempoStretch;
import cellophone.patch.TempoModule;
import org.jspecify.annotations.Nullable;

/**
 * Turns the master's tempo controls into the stretches of the {@link TempoMap}, and gives a frame
 * on each beat. The map holds the position, so that it outlives this module.
 */
final class TempoDriver implements Processor {
  private static final Period EIGHTH = new Beats(0.5, Beats.Form.BEATS);

  /** Another clock that is further off than this many beats is jumped to, not caught up with. */
  private static final double LARGEST_SLEW = 0.25;

  private static final double SHORTEST_SLEW_SECONDS = 0.02;

  private final TempoMap map;
  private final TempoModule.Controls controls;
  private final LiveNumber bpm;
  private final Out<Values> out;
  private final Clock clock;
  private final TapTempo taps;
  private final int sampleRate;
  private final int block;

  /** Until this sample the beat moves faster by the share {@link #slew}. */
  private final LongState slewsUntil;

  private final DoubleState slew;

  // The arguments of the actions of this tick.
  private double @Nullable [] position;
  private double @Nullable [] outside;

  TempoDriver(Setup setup, TempoMap map, Out<Values> out) {
    this.map = map;
    this.out = out;
    controls =
        TempoModule.Controls.declare(
            setup,
            given -> {
              position = given;
              outside = null;
            },
            given -> outside = given);
    bpm = (LiveNumber) controls.bpm();
    bpm.tickAtRamps();
    clock = setup.clock();
    taps = new TapTempo(setup);
    sampleRate = setup.sampleRate();
    block = setup.blockSize();
    slewsUntil = setup.longState("slews-until");
    slew = setup.doubleState("slew");
  }

  @Override
  public void process(Tick tick) {
    long now = tick.time();
    double tapped = controls.tap().fired() ? taps.tap(now) : Double.NaN;
    if (outside != null || !Double.isNaN(tapped)) {
      bpm.override(outside != null ? outside[2] : tapped, now);
    }
    TempoStretch before = map.at(now);
    TempoStretch moved = position == null ? before : locate(before, now, position[0]);
    moved = outside == null ? moved : follow(moved, now, outside[0], (long) outside[1]);
    position = null;
    outside = null;

    long rampEnd = bpm.rampEnd();
    long until = rampEnd > now ? Math.min(rampEnd, now - now % block + block) : now + block;
    TempoStretch tempo = withControls(moved, now, bpm.meanOver(now, until));
    if (!tempo.equals(before)) {
      map.add(tempo);
    }
    reportBeat(tempo, now);
    clock.wakeAt(Math.min(rampEnd > now ? rampEnd : Clock.NEVER, nextEvent(tempo, now)));
  }

  private TempoStretch locate(TempoStretch tempo, long now, double beat) {
    return jump(tempo, now, beat, new TempoStretch.Meter(controls.beats().intValue(), 0, 0));
  }

  /** Goes to the phase in the bar of a clock that has that beat at that sample. */
  private TempoStretch follow(TempoStretch tempo, long now, double beat, long sample) {
    if (!controls.playing().get()) {
      return tempo;
    }
    double speed = bpm.value() / 60 / sampleRate;
    double ahead = beat + (now - sample) * speed - (tempo.beatAt(now) - tempo.meter().beat());
    int bar = tempo.beatsPerBar();
    double error = ahead - Math.rint(ahead / bar) * bar;
    if (Math.abs(error) > LARGEST_SLEW) {
      // Always forward, so that no note is played twice and none is waited for.
      return jump(tempo, now, tempo.beatAt(now) + (error < 0 ? error + bar : error), tempo.meter());
    }
    long samples =
        (long) Math.ceil(Math.max(SHORTEST_SLEW_SECONDS * sampleRate, 2 * Math.abs(error) / speed));
    slew.set(error / samples / speed);
    slewsUntil.set(now + samples);
    return tempo;
  }

  private TempoStretch jump(TempoStretch tempo, long now, double beat, TempoStretch.Meter meter) {
    slewsUntil.set(0);
    return new TempoStretch(
        sampleRate,
        now,
        beat,
        beat - tempo.bpm() / 60 / sampleRate / 2,
        tempo.elapsedAt(now),
        tempo.bpm(),
        tempo.speed(),
        meter,
        controls.swing().value(),
        tempo.jumps() + 1);
  }

  /**
   * The stretch that goes on from there with the present controls. A new meter waits for the next
   * bar, and a new swing for the next eighth, where neither moves a line past the position.
   */
  private TempoStretch withControls(TempoStretch tempo, long now, double newBpm) {
    double speed = newBpm / 60 / sampleRate * (now < slewsUntil.get() ? 1 + slew.get() : 1);
    speed = controls.playing().get() ? speed : 0;
    TempoStretch next = tempo;
    if (newBpm != tempo.bpm() || speed != tempo.speed()) {
      next = from(tempo, now, newBpm, speed, tempo.meter(), tempo.swing());
    }
    if (hasNewMeter(next) && next.nextLine(Period.BAR, now) == now) {
      double bar = (double) next.lineFrom(Period.BAR, now);
      TempoStretch.Meter meter =
          new TempoStretch.Meter(controls.beats().intValue(), next.beatOfBar(bar), bar);
      next = from(next, now, newBpm, speed, meter, next.swing());
    }
    if (hasNewSwing(next) && next.nextLine(EIGHTH, now) == now) {
      next = from(next, now, newBpm, speed, next.meter(), controls.swing().value());
    }
    return next;
  }

  private TempoStretch from(
      TempoStretch tempo,
      long now,
      double newBpm,
      double speed,
      TempoStretch.Meter meter,
      double swing) {
    return new TempoStretch(
        sampleRate,
        now,
        tempo.beatAt(now),
        tempo.passedBefore(now),
        tempo.elapsedAt(now),
        newBpm,
        speed,
        meter,
        swing,
        tempo.jumps());
  }

  private boolean hasNewMeter(TempoStretch tempo) {
    return controls.beats().intValue() != tempo.beatsPerBar();
  }

  private boolean hasNewSwing(TempoStretch tempo) {
    return controls.swing().value() != tempo.swing();
  }

  /** Bars start on beats, so a new meter needs no tick of its own. */
  private long nextEvent(TempoStretch tempo, long now) {
    long line = tempo.nextLine(hasNewSwing(tempo) ? EIGHTH : Period.BEAT, now + 1);
    return slewsUntil.get() > now ? Math.min(line, slewsUntil.get()) : line;
  }

  private void reportBeat(TempoStretch tempo, long now) {
    if (tempo.nextLine(Period.BEAT, now) == now) {
      double beat = (double) tempo.lineFrom(Period.BEAT, now);
      double bar = Math.floor(tempo.barOfBeat(beat + 0.5));
      Values frame = out.next((int) (60 * sampleRate / tempo.bpm()));
      frame.set(0, bar + 1);
      frame.set(1, Math.rint(beat - tempo.beatOfBar(bar)) + 1);
      frame.set(2, bpm.value());
    }
  }
}
