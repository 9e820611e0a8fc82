package cellophone.mappers;

import cellophone.api.LongState;
import cellophone.api.Notes;
import cellophone.api.Out;
import cellophone.api.Setup;
import cellophone.api.Shape;
import java.util.function.Supplier;

/** Notes that wait for their start or their end, counted in a mapper's own ticks. */
final class NoteQueue {
  /** The ends and the starts of so many fit one frame. */
  static final int MAX_NOTES = 64;

  private static final int FREE = 0;
  private static final int WAITING = 1;
  private static final int SOUNDING = 2;

  // The numbers of one note.
  private static final int STAGE = 0;
  private static final int ID = 1;
  private static final int ON = 2;
  private static final int OFF = 3;
  private static final int PITCH = 4;
  private static final int VELOCITY = 5;
  private static final int CHANNEL = 6;
  private static final int EACH = 7;

  private final Out<Notes> out;
  private final Supplier<double[]> notes;
  private final LongState serial;

  NoteQueue(Setup setup) {
    out = setup.output("out", Shape.notes(), "The notes.");
    notes = setup.state("strikes", double[].class, 2 * MAX_NOTES * EACH);
    serial = setup.longState("strike-serial");
  }

  /** Beyond the most, the note that would end first ends now. */
  void add(long on, long off, double pitch, double velocity, int channel) {
    double[] all = notes.get();
    int free = 0;
    int soonest = -1;
    int lasting = 0;
    for (int at = 0; at < all.length; at += EACH) {
      if (all[at + STAGE] == FREE) {
        free = at;
      } else if (all[at + OFF] > on) {
        lasting++;
        soonest = soonest < 0 || all[at + OFF] < all[soonest + OFF] ? at : soonest;
      }
    }
    if (lasting >= MAX_NOTES) {
      all[soonest + OFF] = (double) on;
    }
    all[free + STAGE] = WAITING;
    all[free + ID] = (double) serial.add(1);
    all[free + ON] = (double) on;
    all[free + OFF] = (double) off;
    all[free + PITCH] = pitch;
    all[free + VELOCITY] = velocity;
    all[free + CHANNEL] = channel;
  }

  /** Has all that there are end by that tick. */
  void endBy(long tick) {
    endBy(tick, 0);
  }

  /** The same for one channel; 0 is all. */
  void endBy(long tick, int channel) {
    double[] all = notes.get();
    for (int at = 0; at < all.length; at += EACH) {
      if (channel == 0 || all[at + CHANNEL] == channel) {
        all[at + OFF] = Math.min(all[at + OFF], (double) tick);
      }
    }
  }

  /** Sends the ends and then the starts that are due, if there are any. */
  void emitDue(long tick, int span) {
    double[] all = notes.get();
    Notes frame = null;
    for (int stage = SOUNDING; stage >= WAITING; stage--) {
      for (int at = all.length - EACH; at >= 0; at -= EACH) {
        boolean over = all[at + OFF] <= tick;
        if (all[at + STAGE] == WAITING && over) {
          all[at + STAGE] = FREE;
        } else if (all[at + STAGE] == stage && (stage == SOUNDING ? over : all[at + ON] <= tick)) {
          if (frame == null) {
            frame = out.next(span);
            frame.clear();
          }
          frame.add(
              over ? Notes.Event.OFF : Notes.Event.ON,
              (long) all[at + ID],
              (int) all[at + CHANNEL],
              all[at + PITCH],
              over ? 0 : all[at + VELOCITY]);
          all[at + STAGE] = over ? FREE : SOUNDING;
        }
      }
    }
  }
}
