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

/** Sends the notes of a {@code midi-out} to its device, each at the moment that it is heard. */
final class MidiOutConnection extends MidiConnection {
  /** Every frame, with room to hold them for the longest {@code delay}. */
  private static final StreamStyle STYLE =
      StreamStyle.held(Limits.FRAME_RATE, MidiOut.MAX_DELAY_SECONDS);

  private final ModulePlan module;
  private final Engine engine;
  private final PlaybackClock clock;
  private final Viewer viewer;
  private final MidiEncoder encoder;
  private long silences;

  /** When the messages that are being encoded are to be heard. */
  private long heardAt = System.nanoTime();

  MidiOutConnection(
      ModulePlan module,
      Engine engine,
      Streams streams,
      PlaybackClock clock,
      SupervisedThread sender) {
    super(module.name(), deviceOf(module));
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
      long due =
          clock.nanosAt(frame.time()) + (long) (delay == null ? 0 : 1e9 * (Double) delay.value());
      long wait = due - leadNanos() - now;
      if (wait > 0) {
        return wait;
      }
      heardAt = due;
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
    MidiLine line = line();
    if (line != null && !line.send(status, first, second, heardAt)) {
      engine.health().dropped.incrementAndGet();
    }
  }

  /** Notes that began while there was no device must not be ended on this one. */
  @Override
  void beforeOpening() {
    encoder.allNotesOff();
  }

  @Override
  void beforeClosing() {
    encoder.allNotesOff();
  }

  @Override
  void close() {
    viewer.close();
    super.close();
  }
}
