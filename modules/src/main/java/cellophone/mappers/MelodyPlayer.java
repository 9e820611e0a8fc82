package cellophone.mappers;

import cellophone.api.Clock;
import cellophone.api.DoubleState;
import cellophone.api.Limits;
import cellophone.api.LongState;
import cellophone.api.Notes;
import cellophone.api.Out;
import cellophone.api.Processor;
import cellophone.api.Setup;
import cellophone.api.Shape;
import cellophone.api.Tick;
import cellophone.formats.score.Score;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.function.Supplier;

/** Plays timed notes for {@link Sequence}. Every note that starts also ends. */
final class MelodyPlayer implements Processor {
  private record NoteEvent(long time, Notes.Event kind, int id, double pitch) {}

  private final List<NoteEvent> events = new ArrayList<>();
  private final List<Score.Note> notes;
  private final Sequence.Transport transport;
  private final Out<Notes> out;
  private final Clock clock;
  private final int shortestWait;
  private final long length;
  private final Supplier<boolean[]> sounding;
  private final LongState soundingCount;
  private final LongState next;

  /** The position in the score, in the score's samples, at {@link #lastTick}. */
  private final DoubleState position;

  private final LongState lastTick;

  /** The requested wake-up. If the engine calls later, the score does not advance by the excess. */
  private final LongState wakeAt;

  private final DoubleState speed;
  private final LongState silencing;

  MelodyPlayer(Setup setup, Score.Melody melody, Sequence.Transport transport) {
    notes = melody.notes();
    this.transport = transport;
    for (int id = 0; id < notes.size(); id++) {
      Score.Note note = notes.get(id);
      events.add(new NoteEvent(note.time(), Notes.Event.ON, id, note.pitch()));
      events.add(
          new NoteEvent(
              note.time() + Math.max(1, note.duration()), Notes.Event.OFF, id, note.pitch()));
    }
    melody
        .bends()
        .forEach(
            bend ->
                events.add(
                    new NoteEvent(bend.time(), Notes.Event.BEND, bend.note(), bend.pitch())));
    events.sort(
        Comparator.comparingLong(NoteEvent::time)
            .thenComparing(event -> event.kind() != Notes.Event.OFF));
    length = Math.max(melody.length(), events.get(events.size() - 1).time());
    out = setup.output("out", Shape.notes(), "The notes.");
    clock = setup.clock();
    shortestWait = setup.sampleRate() / Limits.FRAME_RATE;
    sounding = setup.state("sounding", boolean[].class, notes.size());
    soundingCount = setup.longState("sounding-count");
    next = setup.longState("next");
    position = setup.doubleState("place");
    lastTick = setup.longState("since");
    wakeAt = setup.longState("wake");
    speed = setup.doubleState("pace");
    silencing = setup.longState("silencing");
  }

  @Override
  public void process(Tick tick) {
    long now = tick.time();
    position.set(position.get() + (Math.min(now, wakeAt.get()) - lastTick.get()) * speed.get());
    lastTick.set(now);
    boolean running = transport.running().get();
    if (transport.reset().fired() || (!running && speed.get() != 0)) {
      silencing.set(1);
    }
    speed.set(running ? transport.speed().value() : 0);
    if (transport.reset().fired()) {
      next.set(0);
      position.set(0);
    }
    boolean stepping = transport.step().fired() && hasNext();
    if (stepping) {
      position.set(Math.max(position.get(), (double) upcoming().time()));
    }
    boolean playing = running || stepping;
    if ((silencing.get() != 0 && soundingCount.get() > 0) || (playing && isDue())) {
      Notes frame = out.next(shortestWait);
      frame.clear();
      endSoundingNotes(frame);
      while (playing && !frame.full() && isDue()) {
        NoteEvent event = upcoming();
        next.add(1);
        if (event.kind() != Notes.Event.BEND) {
          send(frame, event.id(), event.kind() == Notes.Event.ON);
        } else if (sounding.get()[event.id()]) {
          frame.add(
              Notes.Event.BEND, event.id(), notes.get(event.id()).channel(), event.pitch(), 0);
        }
      }
    }
    if (soundingCount.get() == 0) {
      silencing.set(0);
    }
    if (silencing.get() != 0 || (running && isDue())) {
      wakeAt.set(now + shortestWait);
    } else if (running && hasNext()) {
      wakeAt.set(now + (long) Math.ceil((upcoming().time() - position.get()) / speed.get()));
    } else {
      wakeAt.set(Clock.NEVER);
    }
    clock.wakeAt(wakeAt.get());
  }

  private NoteEvent upcoming() {
    return events.get((int) next.get());
  }

  /** Whether an event remains. At the end of a looping score, this first rewinds it. */
  private boolean hasNext() {
    if (next.get() == events.size() && transport.loop().get()) {
      next.set(0);
      position.set(Math.min(0, position.get() - length));
    }
    return next.get() < events.size();
  }

  private boolean isDue() {
    return hasNext() && upcoming().time() <= position.get() + 1e-6;
  }

  private void endSoundingNotes(Notes frame) {
    for (int id = 0; silencing.get() != 0 && id < notes.size() && !frame.full(); id++) {
      send(frame, id, false);
    }
    if (soundingCount.get() == 0) {
      silencing.set(0);
    }
  }

  private void send(Notes frame, int id, boolean on) {
    if (sounding.get()[id] != on) {
      Score.Note note = notes.get(id);
      sounding.get()[id] = on;
      soundingCount.add(on ? 1 : -1);
      frame.add(
          on ? Notes.Event.ON : Notes.Event.OFF,
          id,
          note.channel(),
          note.pitch(),
          on ? note.velocity() : 0);
    }
  }
}
