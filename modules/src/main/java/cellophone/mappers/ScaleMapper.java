package cellophone.mappers;

import cellophone.api.Clock;
import cellophone.api.In;
import cellophone.api.ModuleType;
import cellophone.api.Param;
import cellophone.api.Processor;
import cellophone.api.Range;
import cellophone.api.Setup;
import cellophone.api.Types;
import cellophone.api.Unit;
import cellophone.api.Values;
import java.util.function.Supplier;

/** Turns values into notes of a scale. */
public final class ScaleMapper implements ModuleType {
  /** Made by the service loader. */
  public ScaleMapper() {}

  @Override
  public String name() {
    return "scale";
  }

  @Override
  public String help() {
    return "Plays the note of a scale that a value from 0 to 1 points at.";
  }

  @Override
  public Processor declare(Setup setup) {
    In<Values> in = setup.input("in", Values.class, "From 0, the lowest note, to 1.");
    NoteQueue noteQueue = new NoteQueue(setup);
    ScalePitches scalePitches = new ScalePitches(setup);
    Param parts =
        setup.number(
            "polyphony",
            Range.whole(1, Math.min(NoteQueue.MAX_NOTES, in.shape().size())),
            Unit.NONE,
            1,
            "How many of the values play, each on the next channel.");
    Param velocity = setup.number("velocity", Range.linear(1, 127), Unit.NONE, 80, "Of the notes.");
    Supplier<Boolean> repeat =
        setup.live(
            "repeat",
            Types.SWITCH,
            false,
            "Strikes a note on every frame, and not only when it changes.");
    Supplier<Boolean> running = setup.live("running", Types.SWITCH, true, "Off ends its notes.");
    setup.clock();
    // Each part's pitch plus 1, so that the initial 0 means no note.
    Supplier<double[]> held =
        setup.state("held", double[].class, Math.min(NoteQueue.MAX_NOTES, in.shape().size()));
    return tick -> {
      int count = running.get() ? scalePitches.update() : 0;
      long now = tick.time();
      for (int part = 0; part < held.get().length && (in.fresh() || count == 0); part++) {
        double value = in.frame().get(part);
        boolean sounds =
            count > 0 && part < parts.intValue() && !in.frame().last() && !Double.isNaN(value);
        double pitch =
            sounds
                ? scalePitches.pitch(Math.max(0, Math.min(count - 1, (int) (value * count))))
                : -1;
        if (pitch + 1 != held.get()[part] || repeat.get()) {
          held.get()[part] = pitch + 1;
          noteQueue.endBy(now, part + 1);
          if (sounds) {
            noteQueue.add(now, Clock.NEVER, pitch, velocity.value(), part + 1);
          }
        }
      }
      noteQueue.emitDue(now, in.frame().span());
    };
  }
}
