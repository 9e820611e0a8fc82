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
import cellophone.dsp.SpikeDetector;
import cellophone.formats.BinSelection;
import java.util.Arrays;
import java.util.function.Supplier;

/**
 * Picks the strongest bins while the piece plays, and keeps each in the same output slot for as
 * long as it can.
 */
public final class Peaks implements ModuleType {
  /** How the output slots are ordered. */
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
    /** The factor by which a bin must be stronger than another to replace or overtake it. */
    private static final double HYSTERESIS = 1.25;

    private static final int TRACKING_BINS = 3;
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

    /** The bin in each output slot. */
    private final Supplier<int[]> slots;

    private final LongState frameCount;
    private final SpikeDetector spikes;

    /** Each bin's score in this frame's selection, with the hysteresis applied. */
    private final Supplier<double[]> priorities;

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
      slots = setup.state("places", int[].class, count);
      frameCount = setup.longState("seen");
      spikes = new SpikeDetector(setup);
      priorities = setup.scratch(8L * size, () -> new double[size]);
      winners = setup.scratch(4L * count, () -> new int[count]);
    }

    @Override
    public void process(Tick tick) {
      double[] values = in.frame().array();
      int[] slot = slots.get();
      if (frameCount.add(1) == 1) {
        Arrays.fill(slot, EMPTY);
      }
      if (track.get()) {
        trackPeaks(values, slot);
      }
      double peak = SpikeDetector.peak(values);
      if (spikes.update(peak, peak, tick.time())) {
        forgetSpike(values);
      }
      double[] score = scores.get();
      double weight =
          in.frame().settled() ? 1 : 1 / Math.min((double) frameCount.get(), memory.value());
      for (int i = 0; i < score.length; i++) {
        double next = score[i] + (values[i] * values[i] - score[i]) * weight;
        score[i] = next > 1e-200 && next < Double.POSITIVE_INFINITY ? next : 0;
      }
      assignSlots(slot, chooseWinners(slot));
      sort(slot);
      Values levels = out.next(in.frame().span());
      Values positions = position.next(in.frame().span());
      for (int i = 0; i < slot.length; i++) {
        levels.set(i, slot[i] == EMPTY ? 0 : values[slot[i]]);
        positions.set(i, Math.max(0, slot[i]));
      }
    }

    /** A score above that of the normal level came from the spike, and restarts from the value. */
    private void forgetSpike(double[] values) {
      double[] score = scores.get();
      double normal = spikes.normalLevel() * spikes.normalLevel();
      for (int i = 0; i < score.length; i++) {
        score[i] = score[i] > normal ? values[i] * values[i] : score[i];
      }
    }

    /** Moves each peak, with its score, to the largest value within {@link #TRACKING_BINS}. */
    private void trackPeaks(double[] values, int[] slot) {
      Hints hints = in.shape().hints();
      double[] score = scores.get();
      for (int i = 0; i < slot.length; i++) {
        int from = slot[i];
        int last = Math.min(hints.lastBin(), from + TRACKING_BINS);
        for (int bin = Math.max(hints.firstBin(), from - TRACKING_BINS);
            from != EMPTY && bin <= last;
            bin++) {
          if (values[bin] > values[slot[i]]) {
            slot[i] = bin;
          }
        }
        if (slot[i] != from && score[from] > score[slot[i]]) {
          double left = score[slot[i]];
          score[slot[i]] = score[from];
          score[from] = left;
        }
      }
    }

    /** Fills {@link #winners}, strongest first, and returns how many there are. */
    private int chooseWinners(int[] slot) {
      double[] score = scores.get();
      double[] priority = priorities.get();
      Arrays.fill(priority, 0);
      for (int bin : bins) {
        priority[bin] = score[bin];
      }
      for (int bin : slot) {
        if (bin != EMPTY) {
          priority[bin] = score[bin] * HYSTERESIS;
        }
      }
      int near = spacing.intValue();
      for (int found = 0; found < slot.length; found++) {
        int best = 0;
        for (int bin = 1; bin < priority.length; bin++) {
          best = priority[bin] > priority[best] ? bin : best;
        }
        if (priority[best] == 0) {
          return found;
        }
        winners.get()[found] = best;
        Arrays.fill(
            priority, Math.max(0, best - near), Math.min(priority.length, best + near + 1), 0);
      }
      return slot.length;
    }

    /** Winners that already have a slot keep it; the others take the slots that become free. */
    private void assignSlots(int[] slot, int found) {
      int[] winner = winners.get();
      for (int i = 0; i < slot.length; i++) {
        int at = 0;
        while (at < found && winner[at] != slot[i]) {
          at++;
        }
        if (at == found) {
          slot[i] = EMPTY;
        } else {
          winner[at] = EMPTY;
        }
      }
      for (int at = 0, free = 0; at < found; at++) {
        if (winner[at] != EMPTY) {
          while (slot[free] != EMPTY) {
            free++;
          }
          slot[free] = winner[at];
        }
      }
    }

    private void sort(int[] slot) {
      for (int i = 1; i < slot.length; i++) {
        int bin = slot[i];
        int to = i;
        // A bin moves ahead of the earliest one that it ranks before.
        for (int ahead = i - 1; ahead >= 0; ahead--) {
          to = ranksBefore(bin, slot[ahead]) ? ahead : to;
        }
        System.arraycopy(slot, to, slot, to + 1, i - to);
        slot[to] = bin;
      }
    }

    private boolean ranksBefore(int bin, int other) {
      if (bin == EMPTY || other == EMPTY) {
        return bin != EMPTY;
      }
      return order.get() == SortOrder.BIN
          ? bin < other
          : scores.get()[bin] > HYSTERESIS * scores.get()[other];
    }
  }
}
