package cellophone.automata;

import cellophone.api.Grid;
import cellophone.api.LongState;
import cellophone.api.Setup;
import cellophone.api.Shape;
import java.util.function.Supplier;

/**
 * Notices that a grid has died, frozen or fallen into a loop of any length.
 *
 * <p>Each generation is compared with the one before and with two kept ones. A comparison stops at
 * the first difference, so it costs next to nothing. One kept grid is renewed at a short, fixed
 * interval, which catches short loops soon; the other at intervals that double (Brent's method),
 * which catches every loop in the end.
 */
final class LoopWatch {
  private static final int WINDOW = 256;

  private final Supplier<Grid> recent;
  private final Supplier<Grid> distant;
  private final LongState age;

  LoopWatch(Setup setup, Shape<Grid> shape) {
    recent = setup.state("recent-grid", shape);
    distant = setup.state("distant-grid", shape);
    age = setup.longState("watched");
  }

  /** Whether {@code next} has been seen since the last {@link #forget}. */
  boolean repeats(Grid previous, Grid next) {
    long steps = age.add(1);
    if (next.sameCells(previous)
        || (steps > 1 && (next.sameCells(recent.get()) || next.sameCells(distant.get())))) {
      return true;
    }
    if (steps % WINDOW == 1) {
      recent.get().copy(next);
    }
    if (Long.bitCount(steps) == 1) {
      distant.get().copy(next);
    }
    return false;
  }

  void forget() {
    age.set(0);
  }
}
