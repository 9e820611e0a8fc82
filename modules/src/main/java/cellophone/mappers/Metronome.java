package cellophone.mappers;

import cellophone.api.Beats;
import cellophone.api.Clock;
import cellophone.api.DoubleState;
import cellophone.api.LongState;
import cellophone.api.ModuleType;
import cellophone.api.Notes;
import cellophone.api.Out;
import cellophone.api.Period;
import cellophone.api.Processor;
import cellophone.api.Setup;
import cellophone.api.Shape;
import cellophone.api.Tempo;
import cellophone.api.Tick;
import cellophone.api.Types;
import cellophone.api.Values;
import java.util.List;
import java.util.function.Supplier;

/** The piece's beat, as values for formulas and followers, and as clicks. */
public final class Metronome implements ModuleType {
  private static final double BAR_PITCH = 88;
  private static final double BEAT_PITCH = 81;
  private static final double VELOCITY = 100;

  /** Made by the service loader. */
  public Metronome() {}

  @Override
  public String name() {
    return "metronome";
  }

  @Override
  public String help() {
    return "Where the beat is, for formulas and followers; and a click on each beat.";
  }

  @Override
  public Processor declare(Setup setup) {
    return new Counter(setup);
  }

  private static final class Counter implements Processor {
    private final Out<Values> out;
    private final Out<Notes> clicks;
    private final int pulses;
    private final Period pulse;
    private final Supplier<Tempo> tempo;
    private final Clock clock;
    private final LongState started;
    private final LongState serial;

    /** The pitch of the click that sounds; 0 for none. */
    private final DoubleState sounding;

    Counter(Setup setup) {
      out =
          setup.output(
              "out",
              Shape.values(List.of("beats", "bars", "beat", "bar", "bpm")),
              "The beats and the bars since the start, from 0; how far the present beat and bar have got, from 0 to 1; and the tempo.");
      clicks =
          setup.output(
              "clicks", Shape.notes(), "A note on each beat, and a higher one on each bar.");
      pulses =
          setup.fixed("pulses", Types.whole(2, 48), 24, "Frames in a beat. A click lasts for one.");
      pulse = new Beats(pulses, Beats.Form.PER_BEAT);
      tempo = setup.tempo();
      clock = setup.clock();
      started = setup.longState("started");
      serial = setup.longState("serial");
      sounding = setup.doubleState("sounding");
    }

    @Override
    public void process(Tick tick) {
      long now = tick.time();
      Tempo current = tempo.get();
      long next = current.nextLine(pulse, now + 1);
      clock.wakeAt(next);
      boolean isPulse = current.nextLine(pulse, now) == now;
      if (!isPulse && started.get() != 0 && current.isPlaying()) {
        return;
      }
      started.set(1);
      // The position is that of the pulse, so that a whole beat is exactly whole.
      long line = current.lineFrom(pulse, now);
      double beats = isPulse ? (double) line / pulses : current.beatAt(now);
      double bars = current.barOfBeat(beats);
      int span = (int) Math.min(current.sampleRate(), next - now);
      Values frame = out.next(span);
      frame.set(0, beats);
      frame.set(1, bars);
      frame.set(2, beats - Math.floor(beats));
      frame.set(3, bars - Math.floor(bars));
      frame.set(4, current.bpm());
      boolean isBeat = isPulse && line % pulses == 0;
      click(isBeat ? (bars == Math.rint(bars) ? BAR_PITCH : BEAT_PITCH) : 0, span);
    }

    /** Ends the click that sounds, and starts one unless the pitch is 0. */
    private void click(double pitch, int span) {
      if (pitch == 0 && sounding.get() == 0) {
        return;
      }
      Notes notes = clicks.next(span);
      notes.clear();
      if (sounding.get() != 0) {
        notes.add(Notes.Event.OFF, serial.get(), 1, sounding.get(), 0);
      }
      if (pitch != 0) {
        notes.add(Notes.Event.ON, serial.add(1), 1, pitch, VELOCITY);
      }
      sounding.set(pitch);
    }
  }
}
