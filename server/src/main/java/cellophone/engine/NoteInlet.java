package cellophone.engine;

import cellophone.api.Clock;
import cellophone.api.Notes;
import cellophone.api.Shape;
import cellophone.api.Tempo;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * An input of notes, merged from its sources and from {@code note} messages. It tracks the active
 * notes, so that it can end one when its duration is over or its source is removed.
 */
final class NoteInlet extends Inlet<Notes> {
  /** Beyond this many active notes, the oldest is ended. */
  private static final int MAX_ACTIVE = 1024;

  /** Further {@code note} messages wait for the next tick. */
  private static final int MAX_PLAYED_PER_TICK = 64;

  private static final class ActiveNote {
    long id;
    int channel;
    double pitch;
    long end;

    /**
     * For a length in beats, the {@linkplain Tempo#elapsedAt elapsed beats} at its end; else NaN.
     */
    double endBeat;

    /** Null for a note from a {@code note} message. */
    @Nullable RingReader<?> reader;
  }

  private final int sampleRate;
  private final Notes frame = Shape.notes().newFrame();
  private final Notes played = Shape.notes().newFrame();

  /** The active notes, oldest first. There is room for a frame's worth beyond the limit. */
  private final ActiveNote[] notes =
      Stream.generate(ActiveNote::new).limit(2 * MAX_ACTIVE).toArray(ActiveNote[]::new);

  private int count;
  private long firstEnd = Clock.NEVER;
  private long serial;
  private final TempoMap tempo;

  /** The sample from which changes of tempo move the end of a note; {@code NEVER} if none do. */
  private long timedSince = Clock.NEVER;

  NoteInlet(Shape<Notes> shape, EngineContext context) {
    super(shape, context.health());
    sampleRate = context.audio().rate();
    tempo = context.tempo();
  }

  @Override
  public Notes frame() {
    return frame;
  }

  /** The receiver of the {@code note} message. */
  LiveParameter noteAction() {
    return new LiveParameter() {
      @Override
      public boolean isReady() {
        return played.size() < MAX_PLAYED_PER_TICK;
      }

      @Override
      public boolean apply(ScheduledCommand scheduled, long now) {
        double[] arguments = ((Command.RunAction) scheduled.command.change()).arguments();
        Tempo current = tempo.at(now);
        double beats =
            arguments.length < 5
                ? 0
                : arguments[3] * (arguments[4] == 0 ? 1 : current.beatsPerBar());
        double endBeat = current.elapsedAt(now) + beats;
        long samples =
            beats > 0
                ? Math.max(1, current.sampleAtElapsed(endBeat) - now)
                : Math.round(arguments[2] * sampleRate);
        play(arguments[0], arguments[1], samples, now);
        if (beats > 0 && arguments[1] > 0) {
          notes[count - 1].endBeat = endBeat;
          timedSince = Math.min(timedSince, now);
        }
        return false;
      }
    };
  }

  /**
   * Playing a pitch again ends its active note, unless that has a duration. Velocity 0 always ends
   * it.
   */
  private void play(double pitch, double velocity, long samples, long now) {
    for (int i = 0; i < count; i++) {
      ActiveNote note = notes[i];
      if (note.reader == null
          && note.pitch == pitch
          && (velocity == 0 || note.end == Clock.NEVER)) {
        endAt(note, now);
      }
    }
    if (velocity > 0) {
      played.add(Notes.Event.ON, --serial, 0, pitch, velocity);
      begin(serial, 0, pitch, null, samples > 0 ? now + samples : Clock.NEVER);
    }
  }

  private void begin(long id, int channel, double pitch, @Nullable RingReader<?> reader, long end) {
    ActiveNote note = notes[count++];
    note.id = id;
    note.channel = channel;
    note.pitch = pitch;
    note.reader = reader;
    endAt(note, end);
    if (count > MAX_ACTIVE) {
      endAt(notes[count - MAX_ACTIVE - 1], 0);
    }
  }

  private void endAt(ActiveNote note, long time) {
    note.end = time;
    note.endBeat = Double.NaN;
    firstEnd = Math.min(firstEnd, time);
  }

  @Override
  void connect(RingReader<?>[] sources) {
    super.connect(sources);
    for (int i = 0; i < count; i++) {
      boolean stays = notes[i].reader == null;
      for (RingReader<?> reader : sources) {
        stays |= reader.equals(notes[i].reader);
      }
      if (!stays) {
        endAt(notes[i], 0);
      }
    }
  }

  @Override
  long pending() {
    return Math.min(Math.min(firstEnd, tempo.changeAfter(timedSince)), super.pending());
  }

  /** Moves the ends of the notes whose length is in beats. */
  private void retime(long now) {
    Tempo current = tempo.at(now);
    timedSince = Clock.NEVER;
    firstEnd = Clock.NEVER;
    for (int i = 0; i < count; i++) {
      if (!Double.isNaN(notes[i].endBeat)) {
        notes[i].end = current.sampleAtElapsed(notes[i].endBeat);
        timedSince = now;
      }
      firstEnd = Math.min(firstEnd, notes[i].end);
    }
  }

  @Override
  boolean read(long now) {
    frame.copy(played);
    played.clear();
    frame.stamp(now, 0, false);
    if (tempo.changeAfter(timedSince) <= now) {
      retime(now);
    }
    if (firstEnd <= now) {
      endDueNotes(now);
    }
    RingReader<?> reader = frame.size() == 0 ? due(now) : null;
    if (reader != null) {
      merge((Notes) reader.take(), reader);
    }
    return frame.size() > 0;
  }

  private void endDueNotes(long now) {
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

  /**
   * Copies a source's events. Their ids are salted with the source, so that two sources never
   * collide.
   */
  private void merge(Notes from, RingReader<?> reader) {
    for (int i = 0; from.endsAll() && i < count; i++) {
      if (reader.equals(notes[i].reader)) {
        endAt(notes[i], 0);
      }
    }
    long salt = (reader.source().hashCode() & 0x7FFF_FFFFL) << 32;
    for (int i = 0; i < from.size(); i++) {
      long id = from.id(i) ^ salt;
      frame.add(from.event(i), id, from.channel(i), from.pitch(i), from.velocity(i));
      if (from.event(i) == Notes.Event.ON) {
        begin(id, from.channel(i), from.pitch(i), reader, Clock.NEVER);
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
    note.reader = null;
    notes[count] = note;
  }
}
