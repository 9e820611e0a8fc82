package cellophone.midi;

import cellophone.api.In;
import cellophone.api.Notes;
import cellophone.api.Out;
import cellophone.api.Param;
import cellophone.api.Processor;
import cellophone.api.Range;
import cellophone.api.Setup;
import cellophone.api.Shape;
import cellophone.api.Types;
import cellophone.api.Unit;
import cellophone.patch.Catalog;
import java.util.List;

/**
 * The {@code midi-out} module. {@link MidiPorts} taps its output, and sends each note when it is
 * due.
 */
public final class MidiOut implements Catalog.AudioStageIoType {
  static final String DELAY = "delay";
  static final String SPARE = "spare";
  static final double MAX_DELAY_SECONDS = 5;

  /** Made by the service loader. */
  public MidiOut() {}

  @Override
  public String name() {
    return "midi-out";
  }

  @Override
  public String help() {
    return "Sends notes to a MIDI device, in step with the sound. A fraction of a semitone is a pitch bend.";
  }

  @Override
  public Processor declare(Setup setup) {
    In<Notes> in = setup.input("in", Notes.class, "The notes.");
    Out<Notes> out = setup.output("out", Shape.notes(), "The same, as they are sent.");
    MidiIn.declareDevice(setup);
    Param channel =
        setup.number(
            "channel",
            Range.whole(0, 16),
            Unit.NONE,
            0,
            "Sends all on this one. At 0 each note keeps its own.");
    Param transpose =
        setup.number(
            "transpose",
            Range.linear(-24, 24).allowing(-127, 127),
            Unit.SEMITONES,
            0,
            "For the notes that start from now on.");
    setup.number(
        DELAY,
        Range.linear(-0.1, 0.5).allowing(-MAX_DELAY_SECONDS, MAX_DELAY_SECONDS),
        Unit.SECONDS,
        0,
        "Later than the sound; or earlier, by up to the card's buffer.");
    setup.fixed(
        SPARE,
        Types.list(Types.whole(1, 16), 0, 16),
        List.of(),
        "Channels for notes that need another bend than those on their own have.");
    return tick -> {
      Notes from = in.frame();
      if (in.fresh()) {
        Notes to = out.next(from.span());
        to.clear();
        for (int i = 0; i < from.size(); i++) {
          to.add(
              from.event(i),
              from.id(i),
              channel.intValue() == 0 ? from.channel(i) : channel.intValue(),
              from.pitch(i) + transpose.value(),
              from.velocity(i));
        }
      }
    };
  }
}
