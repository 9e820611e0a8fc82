package cellophone.midi;

import static java.util.Objects.requireNonNull;

import cellophone.api.Notes;
import cellophone.api.Shape;
import cellophone.engine.Engine;
import cellophone.engine.Handoff;
import cellophone.engine.Parking;
import cellophone.engine.PlaybackClock;
import cellophone.engine.Reading;
import cellophone.engine.Taps;
import cellophone.formats.MidiEncoder;
import cellophone.patch.ModulePlan;
import cellophone.patch.Source;
import java.util.List;
import javax.sound.midi.InvalidMidiDataException;
import javax.sound.midi.MidiDevice;
import javax.sound.midi.MidiUnavailableException;
import javax.sound.midi.Receiver;
import javax.sound.midi.ShortMessage;
import org.jspecify.annotations.Nullable;

/** Sends the notes of a {@code midi-out} to its device, each at the moment that it is heard. */
final class OutCable extends Cable {
  private static final int FRAMES = 512;

  private final ModulePlan module;
  private final Engine engine;
  private final PlaybackClock clock;
  private final Handoff<Notes> frames = new Handoff<>(FRAMES, Shape.notes()::newFrame);
  private final Taps.Watch watch;
  private final MidiEncoder encoder;

  /** If so, an end may have been lost. */
  private volatile boolean overrun;

  private long silences;
  private @Nullable Receiver receiver;

  OutCable(ModulePlan module, Engine engine, PlaybackClock clock, Parking sender) {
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
            .watch(
                new Source(module.key(), "out"),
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
  long pump(long now) {
    if (engine.silences() != silences) {
      silences = engine.silences();
      encoder.silence();
    }
    Reading delay = engine.read(module, MidiOut.DELAY);
    for (Notes frame = frames.peek(); frame != null; frame = frames.peek()) {
      long wait =
          clock.nanosAt(frame.time())
              + (long) (delay == null ? 0 : 1e9 * (Double) delay.value())
              - now;
      if (wait > 0) {
        return wait;
      } else if (!engine.isSilenced()) {
        encoder.take(frame);
      }
      frames.release();
    }
    if (overrun) {
      overrun = false;
      encoder.silence();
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
  void plug(MidiDevice open) throws MidiUnavailableException {
    encoder.silence();
    receiver = open.getReceiver();
  }

  @Override
  void unplug() {
    encoder.silence();
    if (receiver != null) {
      receiver.close();
      receiver = null;
    }
  }

  @Override
  void close() {
    watch.close();
    unplug();
  }
}
