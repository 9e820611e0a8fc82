package cellophone.automata;

import cellophone.api.Grid;
import cellophone.api.LongState;
import cellophone.api.Setup;
import cellophone.api.Shape;
import java.util.List;
import java.util.function.Supplier;
import java.util.stream.IntStream;

/**
 * Notices that a grid has died, frozen or fallen into a loop of any length.
 *
 * <p>Each generation is compared with the one before and with a few kept ones. A comparison stops
 * at the first difference, so it costs next to nothing. Some kept grids are renewed at fixed
 * intervals, which catch short loops soon; the last at intervals that double (Brent's method),
 * which catches every loop in the end.
 */
final class StagnationDetector {
  /** Larger grids are copied only seldom. */
  private static final int SMALL_BYTES = 1 << 16;

  private final int[] windows;
  private final List<Supplier<Grid>> kept;
  private final LongState age;

  StagnationDetector(Setup setup, Shape<Grid> shape) {
    windows = shape.bytes() <= SMALL_BYTES ? new int[] {4, 32, 256} : new int[] {256};
    kept =
        IntStream.rangeClosed(0, windows.length)
            .mapToObj(i -> setup.state("kept-grid-" + i, shape))
            .toList();
    age = setup.longState("watched");
  }

  /** Whether {@code next} shows the rule's ending, since the last {@link #reset}. */
  boolean hasStagnated(Rule rule, Grid previous, Grid next) {
    return rule.needsReviving(next)
        || switch (rule.stagnation()) {
          case LOOP -> repeats(next) || next.sameCells(previous);
          case STANDSTILL -> next.sameCells(previous);
          case ONE_STATE ->
              rule.isAbsorbing(next.get(0, 0))
                  && next.sameCells(previous)
                  && isAll(next, next.get(0, 0));
        };
  }

  static boolean isAll(Grid grid, int state) {
    for (int row = 0; row < grid.rows(); row++) {
      for (int x = 0; x < grid.width(); x++) {
        if (grid.get(x, row) != state) {
          return false;
        }
      }
    }
    return true;
  }

  private boolean repeats(Grid next) {
    long steps = age.add(1);
    for (int i = 0; i < kept.size(); i++) {
      Grid earlier = kept.get(i).get();
      if (steps > 1 && next.sameCells(earlier)) {
        return true;
      } else if (i < windows.length ? steps % windows[i] == 1 : Long.bitCount(steps) == 1) {
        earlier.copy(next);
      }
    }
    return false;
  }

  void reset() {
    age.set(0);
  }
}
