package cellophone.osc;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import cellophone.api.Clock;
import cellophone.api.Frame;
import cellophone.api.Notes;
import cellophone.api.Shape;
import cellophone.api.Values;
import cellophone.engine.Engine;
import cellophone.patch.ModulePlan;
import cellophone.patch.PortRef;
import cellophone.patch.StreamStyle;
import cellophone.stream.PlaybackClock;
import cellophone.stream.Viewer;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/**
 * Sends the frames of one {@code osc-out} module, each at the moment that it is heard. Like a
 * {@code midi-out}, it ends its notes whenever the piece falls silent, and when it is closed.
 */
final class OscOutSender {

  private final Engine engine;
  private final PlaybackClock clock;
  private final FrameEncoder encoder;
  private final OscTarget target;
  private final Shape<?> shape;
  private final List<byte[]> addresses;
  private final long delayNanos;
  private final Viewer viewer;

  /** By id. */
  private final Map<Long, SoundingNote> sounding = new LinkedHashMap<>();

  private long silences;

  OscOutSender(ModulePlan module, SendContext context, OscTarget target, Runnable wake) {
    this.target = target;
    engine = context.engine();
    clock = context.clock();
    encoder = context.frameEncoder();
    shape = module.output(OscOut.OUT).orElseThrow().shape();
    List<?> written = (List<?>) requireNonNull(module.setting(OscOut.ADDRESS));
    addresses =
        (written.isEmpty() ? List.of(module.spelledPath().address()) : written)
            .stream().map(address -> address.toString().getBytes(UTF_8)).toList();
    double delay = (Double) requireNonNull(module.setting(OscOut.DELAY));
    delayNanos = (long) (1e9 * delay);
    silences = engine.silenceChanges();
    StreamStyle style =
        StreamStyle.held((Double) requireNonNull(module.setting(OscOut.FPS)), delay);
    // Opened last, so that a throw above leaves nothing to close.
    viewer =
        context.streams().open(new PortRef(module.key(), OscOut.OUT), shape.kind(), style, wake);
  }

  /** Sends what is due, and returns the nanoseconds until more may be. */
  long sendDue(long now) {
    if (engine.silenceChanges() != silences) {
      silences = engine.silenceChanges();
      endAllNotes();
    }
    for (Frame frame = viewer.peek(); frame != null; frame = viewer.peek()) {
      long wait = nanosUntil(frame.time(), now);
      if (wait > 0) {
        return wait;
      } else if (!target.isLookedUp()) {
        return OscOutputs.LOOKUP_POLL_NANOS;
      }
      try {
        if (frame instanceof Notes notes) {
          sendNotes(notes);
        } else if (viewer.nextTime() != Clock.NEVER && nanosUntil(viewer.nextTime(), now) < 0) {
          engine.health().dropped.incrementAndGet();
        } else if (viewer.shape().equals(shape)) {
          // Frames of a new shape are for the sender that will replace this one.
          sendValues((Values) frame);
        }
      } finally {
        viewer.release();
      }
    }
    if (viewer.takeLoss()) {
      // A lost frame may have held the end of a note.
      endAllNotes();
    }
    return Long.MAX_VALUE;
  }

  private long nanosUntil(long sample, long now) {
    return clock.nanosAt(sample) + delayNanos - now;
  }

  private void sendValues(Values values) {
    int each = values.size() / addresses.size();
    for (int message = 0; message < addresses.size(); message++) {
      encoder.begin(addresses.get(message), each, Packet.IMMEDIATELY);
      for (int i = 0; i < each; i++) {
        encoder.add((float) values.get(message * each + i));
      }
      target.send(encoder.end());
    }
  }

  private void sendNotes(Notes notes) {
    if (notes.endsAll()) {
      endAllNotes();
    }
    for (int i = 0; i < notes.size(); i++) {
      if (notes.event(i) == Notes.Event.ON && !engine.isSilenced()) {
        SoundingNote note = SoundingNote.of(notes, i);
        sounding.put(notes.id(i), note);
        sendNote(note, (float) notes.velocity(i));
      } else if (notes.event(i) == Notes.Event.OFF) {
        SoundingNote note = sounding.remove(notes.id(i));
        if (note != null) {
          sendNote(note, 0);
        }
      }
    }
  }

  private void endAllNotes() {
    sounding.values().forEach(note -> sendNote(note, 0));
    sounding.clear();
  }

  private void sendNote(SoundingNote note, float velocity) {
    target.send(note.encode(addresses.get(0), velocity, Packet.IMMEDIATELY, encoder));
  }

  void close() {
    viewer.close();
    endAllNotes();
  }
}
