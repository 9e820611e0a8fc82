package cellophone.engine;

import cellophone.api.Clock;
import cellophone.api.Notes;
import cellophone.api.Shape;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * An input of notes, merged from its sources and from {@code note} messages. It knows which notes
 * are sounding, so that each also ends when its time is up or its source is taken away.
 */
final class NoteInlet extends Inlet<Notes> {
  /** Beyond so many, the note that has sounded longest is ended. */
  private static final int MAX_ACTIVE = 1024;

  /** Notes that may wait for the next tick. */
  private static final int MAX_PLAYED_PER_TICK = 64;

  /** As a frame's span: its source has failed, and will end none of its notes. */
  static final int CUT_OFF = -1;

  private static final class ActiveNote {
    long id;
    int channel;
    double pitch;
    long end;

    /** Null for a note that a message has played. */
    @Nullable RingReader<?> link;
  }

  private final int sampleRate;
  private final Notes frame = Shape.notes().newFrame();
  private final Notes played = Shape.notes().newFrame();

  /** Oldest first. One frame can add its events before the surplus is ended. */
  private final ActiveNote[] notes =
      Stream.generate(ActiveNote::new).limit(2 * MAX_ACTIVE).toArray(ActiveNote[]::new);

  private int count;
  private long firstEnd = Clock.NEVER;
  private long serial;

  NoteInlet(Shape<Notes> shape, EngineContext context) {
    super(shape, context.health());
    sampleRate = context.audio().rate();
  }

  @Override
  public Notes frame() {
    return frame;
  }

  /** The {@code note} message. */
  LiveParameter noteAction() {
    return new LiveParameter() {
      @Override
      public boolean isReady() {
        return played.size() < MAX_PLAYED_PER_TICK;
      }

      @Override
      public boolean apply(ScheduledCommand scheduled, long now) {
        double[] arguments = ((Command.RunAction) scheduled.command.change()).arguments();
        play(arguments[0], arguments[1], Math.round(arguments[2] * sampleRate), now);
        return false;
      }
    };
  }

  /** A key that is struck again lets go of its note, unless that has a length of its own. */
  private void play(double pitch, double velocity, long samples, long now) {
    for (int i = 0; i < count; i++) {
      ActiveNote note = notes[i];
      if (note.link == null && note.pitch == pitch && (velocity == 0 || note.end == Clock.NEVER)) {
        endAt(note, now);
      }
    }
    if (velocity > 0) {
      played.add(Notes.Event.ON, --serial, 0, pitch, velocity);
      begin(serial, 0, pitch, null, samples > 0 ? now + samples : Clock.NEVER);
    }
  }

  private void begin(long id, int channel, double pitch, @Nullable RingReader<?> link, long end) {
    ActiveNote note = notes[count++];
    note.id = id;
    note.channel = channel;
    note.pitch = pitch;
    note.link = link;
    endAt(note, end);
    if (count > MAX_ACTIVE) {
      endAt(notes[count - MAX_ACTIVE - 1], 0);
    }
  }

  private void endAt(ActiveNote note, long time) {
    note.end = time;
    firstEnd = Math.min(firstEnd, time);
  }

  @Override
  void connect(RingReader<?>[] sources) {
    super.connect(sources);
    for (int i = 0; i < count; i++) {
      boolean stays = notes[i].link == null;
      for (RingReader<?> link : sources) {
        stays |= link.equals(notes[i].link);
      }
      if (!stays) {
        endAt(notes[i], 0);
      }
    }
  }

  @Override
  long pending() {
    return Math.min(firstEnd, super.pending());
  }

  @Override
  boolean read(long now) {
    frame.copy(played);
    played.clear();
    frame.stamp(now, 0, false);
    if (firstEnd <= now) {
      endThoseDue(now);
    }
    RingReader<?> link = frame.size() == 0 ? due(now) : null;
    if (link != null) {
      pass((Notes) link.take(), link);
    }
    return frame.size() > 0;
  }

  private void endThoseDue(long now) {
    firstEnd = Clock.NEVER;
    for (int i = 0; i < count; ) {
      ActiveNote note = notes[i];
      if (note.end <= now && !frame.full()) {
        frame.add(Notes.Event.OFF, note.id, note.channel, note.pitch, 0);
        remove(i);
      } else {
        firstEnd = Math.min(firstEnd, note.end);
        i++;
      }
    }
  }

  /** Each source gets ids of its own. */
  private void pass(Notes from, RingReader<?> link) {
    for (int i = 0; from.span() == CUT_OFF && i < count; i++) {
      if (link.equals(notes[i].link)) {
        endAt(notes[i], 0);
      }
    }
    long salt = (link.source().hashCode() & 0x7FFF_FFFFL) << 32;
    for (int i = 0; i < from.size(); i++) {
      long id = from.id(i) ^ salt;
      frame.add(from.event(i), id, from.channel(i), from.pitch(i), from.velocity(i));
      if (from.event(i) == Notes.Event.ON) {
        begin(id, from.channel(i), from.pitch(i), link, Clock.NEVER);
      }
      for (int at = 0; from.event(i) == Notes.Event.OFF && at < count; at++) {
        if (notes[at].id == id) {
          remove(at);
          break;
        }
      }
    }
  }

  private void remove(int index) {
    ActiveNote note = notes[index];
    System.arraycopy(notes, index + 1, notes, index, --count - index);
    note.link = null;
    notes[count] = note;
  }
}
