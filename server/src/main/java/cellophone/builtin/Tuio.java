package cellophone.builtin;

import cellophone.api.Argument;
import cellophone.api.Clock;
import cellophone.api.Out;
import cellophone.api.Processor;
import cellophone.api.Range;
import cellophone.api.Setup;
import cellophone.api.Shape;
import cellophone.api.Tick;
import cellophone.api.Types;
import cellophone.api.Values;
import cellophone.patch.Catalog;
import java.util.List;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * The module {@code tuio}, which outputs what a TUIO 1.1 tracker sees. The controller turns each of
 * the tracker's bundles into one {@link #TRACK} action.
 */
public final class Tuio implements Catalog.IoType {
  /**
   * The action's arguments are the sender, the frame number, how many ids are alive, those ids, and
   * then {@link #FIELDS} numbers for each thing that has moved.
   */
  public static final String TRACK = "track";

  /** For each thing that has moved: its id, x, y, angle in turns, marker and area. */
  public static final int FIELDS = 6;

  /** As a frame number or a count of ids: the bundle had no such message. */
  public static final int NONE = -1;

  /** The setting that says which {@link Kind}s a module takes. */
  public static final String KINDS = "kinds";

  /** What TUIO's profiles describe. */
  public enum Kind {
    CURSORS,
    OBJECTS,
    BLOBS
  }

  /** Made by the service loader. */
  public Tuio() {}

  @Override
  public String name() {
    return "tuio";
  }

  @Override
  public String help() {
    return "Touches, objects and blobs from a TUIO 1.1 tracker that sends to the OSC port.";
  }

  @Override
  public Processor declare(Setup setup) {
    return new Tracker(setup);
  }

  private static final class Tracker implements Processor {
    private static final int HEADER = 3;

    /** Each source counts once for each profile that it sends. */
    private static final int MAX_SENDERS = 32;

    /**
     * TUIO's clients take a frame number further back than this for a tracker that has restarted.
     */
    private static final int MAX_REORDERING = 100;

    /** As a slot's expiry: it was heard of since the last tick. */
    private static final long JUST_HEARD = -1;

    private static final long FREE = 0;

    private final int slots;
    private final int sampleRate;
    private final Out<Values> positions;
    private final Out<Values> count;
    private final List<Out<Values>> details;
    private final Timeout timeout;
    private final Clock clock;

    // By slot: who sent it, its FIELDS numbers, and the sample at which it expires.
    private final Supplier<double[]> senders;
    private final Supplier<double[]> fields;
    private final Supplier<long[]> expiries;

    /** Pairs of a sender and its last frame number. */
    private final Supplier<double[]> frameNumbers;

    Tracker(Setup setup) {
      sampleRate = setup.sampleRate();
      setup.fixed(
          KINDS,
          Types.list(Types.choice(Kind.class), 1, 3),
          List.of(Kind.values()),
          "What to take.");
      slots =
          setup.fixed(
              "slots",
              Types.whole(1, 1024),
              32,
              "Things at once. Each keeps its slot until it leaves.");
      positions =
          setup.output(
              "out",
              Shape.values(
                  IntStream.rangeClosed(1, slots)
                      .mapToObj(slot -> slot == 1 ? "" : Integer.toString(slot))
                      .flatMap(number -> Stream.of("x" + number, "y" + number))
                      .toList()),
              "x and y of each slot, from 0 to 1, as a canvas takes them; -1 while it is free.");
      count = setup.output("count", Shape.values(1), "How many there are.");
      details =
          List.of(
              setup.output("angle", Shape.values(slots), "Of each object or blob, in turns."),
              setup.output("marker", Shape.values(slots), "The number on each object; else -1."),
              setup.output(
                  "area", Shape.values(slots), "Of each blob, as a share of the surface."));
      timeout = new Timeout(setup, 5, "The silence after which a tracker's things are gone.");
      clock = setup.clock();
      senders = setup.state("senders", double[].class, slots);
      fields = setup.state("fields", double[].class, slots * FIELDS);
      expiries = setup.state("expiries", long[].class, slots);
      frameNumbers = setup.state("frame-numbers", double[].class, 2 * MAX_SENDERS);
      setup.action(
          TRACK,
          List.of(
              Argument.required("sender", Range.ANY),
              Argument.required("frame", Range.ANY),
              Argument.repeated("number", Range.ANY)),
          "One bundle of a tracker's, as the server passes it on.",
          this::track);
    }

    private void track(double[] bundle) {
      double sender = bundle[0];
      if (isLate(sender, bundle[1])) {
        return;
      }
      int alive = (int) Math.max(0, Math.min(bundle.length - HEADER, bundle[2]));
      // What has left makes room first, since it may be needed for what has come.
      for (int slot = 0; bundle[2] != NONE && slot < slots; slot++) {
        if (expiries.get()[slot] != FREE && senders.get()[slot] == sender) {
          expiries.get()[slot] =
              isListed(bundle, alive, fields.get()[slot * FIELDS]) ? JUST_HEARD : FREE;
        }
      }
      for (int at = HEADER + alive; at + FIELDS <= bundle.length; at += FIELDS) {
        int slot = slotFor(sender, bundle[at]);
        if (slot >= 0 && (bundle[2] == NONE || isListed(bundle, alive, bundle[at]))) {
          senders.get()[slot] = sender;
          expiries.get()[slot] = JUST_HEARD;
          System.arraycopy(bundle, at, fields.get(), slot * FIELDS, FIELDS);
        }
      }
    }

    private static boolean isListed(double[] bundle, int alive, double id) {
      for (int at = HEADER; at < HEADER + alive; at++) {
        if (bundle[at] == id) {
          return true;
        }
      }
      return false;
    }

    /** UDP may reorder bundles, and a late one would bring back a touch that has ended. */
    private boolean isLate(double sender, double frame) {
      double[] known = frameNumbers.get();
      int at = 2 * Math.floorMod((long) sender, MAX_SENDERS);
      double behind = known[at + 1] - frame;
      if (frame <= 0) {
        return false;
      } else if (known[at] == sender && behind > 0 && behind <= MAX_REORDERING) {
        return true;
      }
      known[at] = sender;
      known[at + 1] = frame;
      return false;
    }

    /** The slot that the thing has; else the first free one; else -1. */
    private int slotFor(double sender, double id) {
      int free = -1;
      for (int slot = slots - 1; slot >= 0; slot--) {
        if (expiries.get()[slot] == FREE) {
          free = slot;
        } else if (senders.get()[slot] == sender && fields.get()[slot * FIELDS] == id) {
          return slot;
        }
      }
      return free;
    }

    @Override
    public void process(Tick tick) {
      long now = tick.time();
      long firstExpiry = Clock.NEVER;
      int present = 0;
      for (int slot = 0; slot < slots; slot++) {
        long expiry = expiries.get()[slot];
        if (expiry == JUST_HEARD) {
          expiry = timeout.after(now + 1);
        }
        expiries.get()[slot] = expiry > now ? expiry : FREE;
        present += expiry > now ? 1 : 0;
        firstExpiry = expiry > now ? Math.min(firstExpiry, expiry) : firstExpiry;
      }
      clock.wakeAt(firstExpiry);
      next(count, present).set(0, present);
      Values places = next(positions, present);
      for (int slot = 0; slot < slots; slot++) {
        // A tracker may overshoot its edges a little, and a canvas would not draw that.
        places.set(
            2 * slot, isFree(slot) ? -1 : Range.SHARE.clamp(fields.get()[slot * FIELDS + 1]));
        places.set(
            2 * slot + 1, isFree(slot) ? -1 : Range.SHARE.clamp(fields.get()[slot * FIELDS + 2]));
      }
      for (int detail = 0; detail < details.size(); detail++) {
        Values frame = next(details.get(detail), present);
        for (int slot = 0; slot < slots; slot++) {
          frame.set(
              slot,
              isFree(slot) ? (detail == 1 ? -1 : 0) : fields.get()[slot * FIELDS + 3 + detail]);
        }
      }
    }

    private boolean isFree(int slot) {
      return expiries.get()[slot] == FREE;
    }

    private Values next(Out<Values> out, int present) {
      Values frame = out.next(sampleRate / 50);
      if (present == 0) {
        frame.markSettled();
      }
      return frame;
    }
  }
}
