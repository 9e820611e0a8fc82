package cellophone.midi;

import static java.util.Objects.requireNonNull;

import cellophone.api.Notes;
import cellophone.api.Shape;
import cellophone.engine.Engine;
import cellophone.engine.ParameterValue;
import cellophone.engine.Taps;
import cellophone.formats.score.MidiEncoder;
import cellophone.patch.ModulePlan;
import cellophone.patch.PortRef;
import cellophone.stream.PlaybackClock;
import cellophone.support.Parker;
import cellophone.support.SpscRing;
import java.util.List;
import javax.sound.midi.InvalidMidiDataException;
import javax.sound.midi.MidiDevice;
import javax.sound.midi.MidiUnavailableException;
import javax.sound.midi.Receiver;
import javax.sound.midi.ShortMessage;
import org.jspecify.annotations.Nullable;

/** Sends the notes of a {@code midi-out} to its device, each at the moment that it is heard. */
final class MidiOutConnection extends MidiConnection {
  private static final int FRAMES = 512;

  private final ModulePlan module;
  private final Engine engine;
  private final PlaybackClock clock;
  private final SpscRing<Notes> frames = new SpscRing<>(FRAMES, Shape.notes()::newFrame);
  private final Taps.Handle watch;
  private final MidiEncoder encoder;

  /** If so, an end may have been lost. */
  private volatile boolean overrun;

  private long silences;
  private @Nullable Receiver receiver;

  MidiOutConnection(ModulePlan module, Engine engine, PlaybackClock clock, Parker sender) {
    super(module.name(), deviceOf(module), false);
    this.module = module;
    this.engine = engine;
    this.clock = clock;
    encoder =
        new MidiEncoder(
            ((List<?>) requireNonNull(module.setting(MidiOut.SPARE)))
                .stream().map(Integer.class::cast).toList(),
            this::send);
    watch =
        engine
            .taps()
            .attach(
                new PortRef(module.key(), "out"),
                shape ->
                    frame -> {
                      Notes slot = frames.claim();
                      if (slot == null) {
                        engine.health().dropped.incrementAndGet();
                        overrun = true;
                      } else if (frame instanceof Notes) {
                        slot.copy(frame);
                        slot.stamp(frame.time(), frame.span(), false);
                        frames.publish();
                        sender.wake();
                      }
                    });
  }

  @Override
  long sendDue(long now) {
    if (engine.silenceChanges() != silences) {
      silences = engine.silenceChanges();
      encoder.allNotesOff();
    }
    ParameterValue delay = engine.read(module, MidiOut.DELAY);
    for (Notes frame = frames.peek(); frame != null; frame = frames.peek()) {
      long wait =
          clock.nanosAt(frame.time())
              + (long) (delay == null ? 0 : 1e9 * (Double) delay.value())
              - now;
      if (wait > 0) {
        return wait;
      } else if (!engine.isSilenced()) {
        encoder.encode(frame);
      }
      frames.release();
    }
    if (overrun) {
      overrun = false;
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
    watch.close();
    disconnect();
  }
}
