package cellophone.midi;

import static java.util.Objects.requireNonNull;

import cellophone.api.Limits;
import cellophone.api.Notes;
import cellophone.engine.Engine;
import cellophone.engine.ParameterValue;
import cellophone.formats.score.MidiEncoder;
import cellophone.patch.ModulePlan;
import cellophone.patch.PortRef;
import cellophone.patch.StreamStyle;
import cellophone.stream.PlaybackClock;
import cellophone.stream.Streams;
import cellophone.stream.Viewer;
import cellophone.support.SupervisedThread;
import java.util.List;
import javax.sound.midi.InvalidMidiDataException;
import javax.sound.midi.MidiDevice;
import javax.sound.midi.MidiUnavailableException;
import javax.sound.midi.Receiver;
import javax.sound.midi.ShortMessage;
import org.jspecify.annotations.Nullable;

/** Sends the notes of a {@code midi-out} to its device, each at the moment that it is heard. */
final class MidiOutConnection extends MidiConnection {
  /** Every frame, with room to hold them for the longest {@code delay}. */
  private static final StreamStyle STYLE =
      new StreamStyle(
          Limits.FRAME_RATE,
          1,
          MidiOut.MAX_DELAY_SECONDS,
          StreamStyle.Sync.HOLD,
          StreamStyle.Format.INTS,
          List.of());

  private final ModulePlan module;
  private final Engine engine;
  private final PlaybackClock clock;
  private final Viewer viewer;
  private final MidiEncoder encoder;
  private long silences;
  private @Nullable Receiver receiver;

  MidiOutConnection(
      ModulePlan module,
      Engine engine,
      Streams streams,
      PlaybackClock clock,
      SupervisedThread sender) {
    super(module.name(), deviceOf(module), false);
    this.module = module;
    this.engine = engine;
    this.clock = clock;
    encoder =
        new MidiEncoder(
            ((List<?>) requireNonNull(module.setting(MidiOut.SPARE)))
                .stream().map(Integer.class::cast).toList(),
            this::send);
    viewer = streams.open(new PortRef(module.key(), "out"), Notes.class, STYLE, sender::wake);
  }

  @Override
  long sendDue(long now) {
    if (engine.silenceChanges() != silences) {
      silences = engine.silenceChanges();
      encoder.allNotesOff();
    }
    ParameterValue delay = engine.read(module, MidiOut.DELAY);
    while (viewer.peek() instanceof Notes frame) {
      long wait =
          clock.nanosAt(frame.time())
              + (long) (delay == null ? 0 : 1e9 * (Double) delay.value())
              - now;
      if (wait > 0) {
        return wait;
      }
      try {
        if (!engine.isSilenced()) {
          encoder.encode(frame);
        }
      } finally {
        viewer.release();
      }
    }
    if (viewer.takeLoss()) {
      // A lost frame may have held a note-off.

      encoder.allNotesOff();
    }
    return Long.MAX_VALUE;
  }

  private void send(int status, int first, int second) {
    try {
      if (receiver != null) {
        receiver.send(new ShortMessage(status, first, second), -1);
      }
    } catch (InvalidMidiDataException | IllegalStateException unplugged) {
      engine.health().dropped.incrementAndGet();
    }
  }

  @Override
  void connect(MidiDevice open) throws MidiUnavailableException {
    encoder.allNotesOff();
    receiver = open.getReceiver();
  }

  @Override
  void disconnect() {
    encoder.allNotesOff();
    if (receiver != null) {
      receiver.close();
      receiver = null;
    }
  }

  @Override
  void close() {
    viewer.close();
    disconnect();
  }
}
