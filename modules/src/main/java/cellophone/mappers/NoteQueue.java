package cellophone.mappers;

import cellophone.api.LongState;
import cellophone.api.Notes;
import cellophone.api.Out;
import cellophone.api.Setup;
import cellophone.api.Shape;
import java.util.Arrays;
import java.util.function.Supplier;

/**
 * Notes that are waiting to start or to end, and the output that sends them. Times are in the
 * caller's unit: sequencer ticks, or samples.
 */
final class NoteQueue {
  /** The most notes at once. Their note-offs and as many note-ons fit one frame. */
  static final int MAX_NOTES = 64;

  private static final int FREE = 0;
  private static final int WAITING = 1;
  private static final int SOUNDING = 2;

  // The offsets of one note's fields in the state array.
  private static final int STATUS = 0;
  private static final int ID = 1;
  private static final int ON = 2;
  private static final int OFF = 3;
  private static final int PITCH = 4;
  private static final int VELOCITY = 5;
  private static final int CHANNEL = 6;
  private static final int FIELDS = 7;

  /**
   * A note's cell, plus 1, is kept in its status field in multiples of this. A field of its own
   * would not fit the states that are stored.
   */
  private static final int CELL_UNIT = 4;

  private static final int NO_CELL = -1;

  private final Out<Notes> out;
  private final Supplier<double[]> notes;
  private final LongState serial;

  NoteQueue(Setup setup) {
    out = setup.output("out", Shape.notes(), "The notes.");
    notes = setup.state("strikes", double[].class, 2 * MAX_NOTES * FIELDS);
    serial = setup.longState("strike-serial");
  }

  /**
   * Queues a note. If {@link #MAX_NOTES} would overlap it, the one that ends first is cut off at
   * its start.
   */
  void add(long on, long off, double pitch, double velocity, int channel) {
    add(on, off, pitch, velocity, channel, NO_CELL);
  }

  /** The same for a note that stands for the cell with that index in a grid. */
  void add(long on, long off, double pitch, double velocity, int channel, int cell) {
    double[] all = notes.get();
    int free = 0;
    int soonest = -1;
    int overlapping = 0;
    for (int at = 0; at < all.length; at += FIELDS) {
      if (all[at + STATUS] == FREE) {
        free = at;
      } else if (all[at + OFF] > on) {
        overlapping++;
        soonest = soonest < 0 || all[at + OFF] < all[soonest + OFF] ? at : soonest;
      }
    }
    if (overlapping >= MAX_NOTES) {
      all[soonest + OFF] = (double) on;
    }
    all[free + STATUS] = WAITING + CELL_UNIT * (cell + 1.0);
    all[free + ID] = (double) serial.add(1);
    all[free + ON] = (double) on;
    all[free + OFF] = (double) off;
    all[free + PITCH] = pitch;
    all[free + VELOCITY] = velocity;
    all[free + CHANNEL] = channel;
  }

  /** Makes every queued note end no later than that time. */
  void endBy(long tick) {
    endBy(tick, 0);
  }

  /** The same for one channel; channel 0 means all. */
  void endBy(long tick, int channel) {
    double[] all = notes.get();
    for (int at = 0; at < all.length; at += FIELDS) {
      if (channel == 0 || all[at + CHANNEL] == channel) {
        all[at + OFF] = Math.min(all[at + OFF], (double) tick);
      }
    }
  }

  /**
   * Sends the note-offs and then the note-ons that are due. If none is due, it sends no frame, and
   * returns false.
   */
  boolean emitDue(long tick, int span) {
    double[] all = notes.get();
    Notes frame = null;
    for (int status = SOUNDING; status >= WAITING; status--) {
      for (int at = all.length - FIELDS; at >= 0; at -= FIELDS) {
        boolean over = all[at + OFF] <= tick;
        if (status(all, at) == WAITING && over) {
          all[at + STATUS] = FREE;
        } else if (status(all, at) == status
            && (status == SOUNDING ? over : all[at + ON] <= tick)) {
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
          all[at + STATUS] = over ? FREE : all[at + STATUS] + SOUNDING - WAITING;
        }
      }
    }
    return frame != null;
  }

  private static long status(double[] all, int at) {
    return (long) all[at + STATUS] & (CELL_UNIT - 1);
  }

  /** Writes the centres of the sounding notes' cells as pairs from 0 to 1, and then -1. */
  void locateSounding(Shape<?> grid, double[] places) {
    double[] all = notes.get();
    int filled = 0;
    for (int at = 0; at < all.length && filled < places.length; at += FIELDS) {
      long cell = (long) all[at + STATUS] / CELL_UNIT - 1;
      if (status(all, at) == SOUNDING && cell != NO_CELL) {
        long row = cell / grid.width();
        places[filled++] = (cell % grid.width() + 0.5) / grid.width();
        places[filled++] = (row + 0.5) / grid.rows();
      }
    }
    Arrays.fill(places, filled, places.length, -1);
  }
}
