package cellophone.midi;

import cellophone.api.Argument;
import cellophone.api.Clock;
import cellophone.api.Limits;
import cellophone.api.Notes;
import cellophone.api.Out;
import cellophone.api.Param;
import cellophone.api.Processor;
import cellophone.api.Range;
import cellophone.api.Setup;
import cellophone.api.Shape;
import cellophone.api.Tick;
import cellophone.api.Types;
import cellophone.api.Unit;
import cellophone.formats.score.MidiDecoder;
import cellophone.patch.Catalog;
import java.util.List;
import java.util.function.Supplier;
import java.util.stream.Stream;

/** The {@code midi-in} module. {@link MidiPorts} sends it the device's messages as commands. */
public final class MidiIn implements Catalog.AudioStageIoType {
  static final String DEVICE = "device";
  static final String ANY_DEVICE = "default";
  static final String MESSAGE = "midi";

  /** Made by the service loader. */
  public MidiIn() {}

  @Override
  public String name() {
    return "midi-in";
  }

  @Override
  public String help() {
    return "The notes of a MIDI device, with its sustain pedal and pitch bend.";
  }

  static void declareDevice(Setup setup) {
    setup.fixed(
        DEVICE,
        Types.text("part of a device's name"),
        ANY_DEVICE,
        "As the devices command lists it. It may be plugged in later.");
  }

  @Override
  public Processor declare(Setup setup) {
    return new KeyboardProcessor(setup);
  }

  private static final class KeyboardProcessor implements Processor, MidiDecoder.Listener {
    /** Enough frames for two note-offs for every key of every channel. */
    private static final int FRAMES = 64;

    private final Out<Notes> out;
    private final Clock clock;
    private final int frameGap;
    private final MidiDecoder decoder = new MidiDecoder(this);

    /** A ring of frames waiting to go out, since a port takes only one frame a millisecond. */
    private final Supplier<Notes[]> waiting;

    private long first;
    private long last;
    private long nextFrameAt;

    KeyboardProcessor(Setup setup) {
      out = setup.output("out", Shape.notes(), "The notes.");
      declareDevice(setup);
      Param channel =
          setup.number(
              "channel",
              Range.whole(0, 16),
              Unit.NONE,
              0,
              "Takes notes only from this one. 0 is all.");
      Param bend =
          setup.number(
              "bend",
              Range.linear(0, 12).allowing(0, 96),
              Unit.SEMITONES,
              2,
              "Of a full pitch bend.");
      Range data = Range.whole(0, 127);
      setup.action(
          MESSAGE,
          List.of(
              Argument.required("status", Range.whole(128, 255)),
              Argument.required("data", data),
              Argument.optional("more", data, 0)),
          "One MIDI message, as if from the device.",
          bytes -> {
            int status = (int) bytes[0];
            boolean starts = status >> 4 == 9 && bytes[2] > 0;
            if (status == 255) {
              decoder.allNotesOff();
            } else if (!starts
                || ((channel.intValue() == 0 || channel.intValue() == status % 16 + 1)
                    && !isHalfFull())) {
              decoder.decode(status, (int) bytes[1], (int) bytes[2], bend.value());
            }
          });
      clock = setup.clock();
      frameGap = setup.sampleRate() / Limits.FRAME_RATE + 1;
      waiting =
          setup.scratch(
              FRAMES * Shape.notes().bytes(),
              () -> Stream.generate(Shape.notes()::newFrame).limit(FRAMES).toArray(Notes[]::new));
    }

    /** Half of the ring is reserved for note-offs. */
    private boolean isHalfFull() {
      return last - first >= FRAMES / 2;
    }

    private Notes frame(long number) {
      return waiting.get()[(int) (number % FRAMES)];
    }

    @Override
    public void event(Notes.Event event, long id, int channel, double pitch, double velocity) {
      if (event != Notes.Event.BEND || !isHalfFull()) {
        last += frame(last).full() ? 1 : 0;
        frame(last).add(event, id, channel, pitch, velocity);
      }
    }

    @Override
    public void process(Tick tick) {
      if (frame(first).size() > 0 && tick.time() >= nextFrameAt) {
        out.next(frameGap).copy(frame(first));
        frame(first).clear();
        first += first < last ? 1 : 0;
        nextFrameAt = tick.time() + frameGap;
      }
      clock.wakeAt(frame(first).size() > 0 ? nextFrameAt : Clock.NEVER);
    }

    @Override
    public void reset() {
      decoder.allNotesOff();
    }
  }
}
