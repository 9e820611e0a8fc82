package cellophone.analyzers;

import cellophone.api.Hints;
import cellophone.api.In;
import cellophone.api.LongState;
import cellophone.api.ModuleType;
import cellophone.api.Out;
import cellophone.api.Param;
import cellophone.api.Processor;
import cellophone.api.Range;
import cellophone.api.Setup;
import cellophone.api.Shape;
import cellophone.api.Tick;
import cellophone.api.Types;
import cellophone.api.Unit;
import cellophone.api.Values;
import cellophone.formats.BinSelection;
import java.util.Arrays;
import java.util.function.Supplier;

/** Chooses the strongest bins as the piece plays, and keeps each in its place while it can. */
public final class Peaks implements ModuleType {
  /** What decides a peak's place. */
  enum SortOrder {
    ENERGY,
    BIN
  }

  /** Made by the service loader. */
  public Peaks() {}

  @Override
  public String name() {
    return "peaks";
  }

  @Override
  public String help() {
    return "Picks the bins with the most energy lately.";
  }

  @Override
  public Processor declare(Setup setup) {
    return new PeaksProcessor(setup);
  }

  private static final class PeaksProcessor implements Processor {
    /** How much stronger a bin must be to displace or pass another. */
    private static final double CLEARLY = 1.25;

    private static final int REACH = 3;
    private static final int EMPTY = -1;

    private final In<Values> in;
    private final Out<Values> out;
    private final Out<Values> position;
    private final int[] bins;
    private final Param spacing;
    private final Param memory;
    private final Supplier<SortOrder> order;
    private final Supplier<Boolean> track;
    private final Supplier<double[]> scores;

    /** The bin in each place. */
    private final Supplier<int[]> places;

    private final LongState seen;

    /** For each bin, how strongly it bids for a place in this round. */
    private final Supplier<double[]> bids;

    private final Supplier<int[]> winners;

    PeaksProcessor(Setup setup) {
      in = setup.input("in", Values.class, "A histogram, or its envelope.");
      Hints hints = in.shape().hints();
      int size = in.shape().size();
      bins =
          BinSelection.declare(
              setup, in.shape(), "The bins to choose from. By default, the usable ones.");
      int count =
          setup.fixed("count", Types.whole(1, 256), Math.min(16, bins.length), "How many to pick.");
      Hints picked = new Hints(0, count - 1, hints.period(), 0, hints.normalize());
      out =
          setup.output(
              "out",
              Shape.values(count).withHints(picked),
              "The value of each peak; 0 for an empty place.");
      position =
          setup.output(
              "position", Shape.values(count), "The bin of each peak; 0 for an empty place.");
      spacing =
          setup.number(
              "spacing",
              Range.whole(0, 32).allowing(0, 4096),
              Unit.NONE,
              hints.spacing(),
              "Bins this close to a peak belong to it. By default, what suits the automaton.");
      memory =
          setup.number(
              "memory", Range.log(1, 10_000), Unit.FRAMES, 100, "How long energy is remembered.");
      order =
          setup.live(
              "order",
              Types.choice(SortOrder.class),
              SortOrder.ENERGY,
              "Strongest first, or lowest bin first.");
      track =
          setup.live(
              "track", Types.SWITCH, false, "Follows each peak as it slides to nearby bins.");
      scores = setup.state("scores", double[].class, size);
      places = setup.state("places", int[].class, count);
      seen = setup.longState("seen");
      bids = setup.scratch(8L * size, () -> new double[size]);
      winners = setup.scratch(4L * count, () -> new int[count]);
    }

    @Override
    public void process(Tick tick) {
      double[] values = in.frame().array();
      int[] place = places.get();
      if (seen.add(1) == 1) {
        Arrays.fill(place, EMPTY);
      }
      if (track.get()) {
        follow(values, place);
      }
      double[] score = scores.get();
      double weight = 1 / Math.min((double) seen.get(), memory.value());
      for (int i = 0; i < score.length; i++) {
        double next = score[i] + (values[i] * values[i] - score[i]) * weight;
        score[i] = next > 1e-200 && next < Double.POSITIVE_INFINITY ? next : 0;
      }
      seat(place, choose(place));
      sort(place);
      Values levels = out.next(in.frame().span());
      Values positions = position.next(in.frame().span());
      for (int i = 0; i < place.length; i++) {
        levels.set(i, place[i] == EMPTY ? 0 : values[place[i]]);
        positions.set(i, Math.max(0, place[i]));
      }
    }

    /** Moves each peak to the largest value within reach. Its score goes with it. */
    private void follow(double[] values, int[] place) {
      Hints hints = in.shape().hints();
      double[] score = scores.get();
      for (int i = 0; i < place.length; i++) {
        int from = place[i];
        int last = Math.min(hints.lastBin(), from + REACH);
        for (int bin = Math.max(hints.firstBin(), from - REACH);
            from != EMPTY && bin <= last;
            bin++) {
          if (values[bin] > values[place[i]]) {
            place[i] = bin;
          }
        }
        if (place[i] != from && score[from] > score[place[i]]) {
          double left = score[place[i]];
          score[place[i]] = score[from];
          score[from] = left;
        }
      }
    }

    /** Fills {@link #winners}, strongest first, and returns how many there are. */
    private int choose(int[] place) {
      double[] score = scores.get();
      double[] bid = bids.get();
      Arrays.fill(bid, 0);
      for (int bin : bins) {
        bid[bin] = score[bin];
      }
      for (int bin : place) {
        if (bin != EMPTY) {
          bid[bin] = score[bin] * CLEARLY;
        }
      }
      int near = spacing.intValue();
      for (int found = 0; found < place.length; found++) {
        int best = 0;
        for (int bin = 1; bin < bid.length; bin++) {
          best = bid[bin] > bid[best] ? bin : best;
        }
        if (bid[best] == 0) {
          return found;
        }
        winners.get()[found] = best;
        Arrays.fill(bid, Math.max(0, best - near), Math.min(bid.length, best + near + 1), 0);
      }
      return place.length;
    }

    /** Winners that have a place keep it; the others take the places that fall free. */
    private void seat(int[] place, int found) {
      int[] winner = winners.get();
      for (int i = 0; i < place.length; i++) {
        int at = 0;
        while (at < found && winner[at] != place[i]) {
          at++;
        }
        if (at == found) {
          place[i] = EMPTY;
        } else {
          winner[at] = EMPTY;
        }
      }
      for (int at = 0, free = 0; at < found; at++) {
        if (winner[at] != EMPTY) {
          while (place[free] != EMPTY) {
            free++;
          }
          place[free] = winner[at];
        }
      }
    }

    private void sort(int[] place) {
      for (int i = 1; i < place.length; i++) {
        int bin = place[i];
        int to = i;
        // A bin passes everything up to the furthest one that it clearly beats.
        for (int ahead = i - 1; ahead >= 0; ahead--) {
          to = passes(bin, place[ahead]) ? ahead : to;
        }
        System.arraycopy(place, to, place, to + 1, i - to);
        place[to] = bin;
      }
    }

    private boolean passes(int bin, int other) {
      if (bin == EMPTY || other == EMPTY) {
        return bin != EMPTY;
      }
      return order.get() == SortOrder.BIN
          ? bin < other
          : scores.get()[bin] > CLEARLY * scores.get()[other];
    }
  }
}
