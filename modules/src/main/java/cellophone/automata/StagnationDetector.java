package cellophone.automata;

import cellophone.api.Grid;
import cellophone.api.LongState;
import cellophone.api.Setup;
import cellophone.api.Shape;
import java.util.List;
import java.util.function.Supplier;
import java.util.stream.IntStream;

/**
 * Detects that a grid has died, frozen, or entered a cycle of any length.
 *
 * <p>Each generation is compared with the previous one and with a few checkpoints. A comparison
 * stops at the first difference, so it is cheap. Some checkpoints are renewed at fixed intervals,
 * which finds short cycles quickly. The last is renewed at doubling intervals (Brent's method),
 * which eventually finds every cycle.
 */
final class StagnationDetector {
  /** Grids larger than this have fewer checkpoints, since copying them is costly. */
  private static final int SMALL_BYTES = 1 << 16;

  private final int[] intervals;
  private final List<Supplier<Grid>> checkpoints;
  private final LongState generationsSeen;

  StagnationDetector(Setup setup, Shape<Grid> shape) {
    intervals = shape.bytes() <= SMALL_BYTES ? new int[] {4, 32, 256} : new int[] {256};
    checkpoints =
        IntStream.rangeClosed(0, intervals.length)
            .mapToObj(i -> setup.state("kept-grid-" + i, shape))
            .toList();
    generationsSeen = setup.longState("watched");
  }

  /**
   * Whether the generations since the last {@link #reset}, up to {@code next}, have stagnated by
   * the rule's definition.
   */
  boolean hasStagnated(Rule rule, Grid previous, Grid next) {
    return rule.needsReviving(next)
        || switch (rule.stagnation()) {
          case LOOP -> repeats(next) || next.sameCells(previous);
          case OWN_TEST -> false;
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
    long steps = generationsSeen.add(1);
    for (int i = 0; i < checkpoints.size(); i++) {
      Grid earlier = checkpoints.get(i).get();
      if (steps > 1 && next.sameCells(earlier)) {
        return true;
      } else if (i < intervals.length ? steps % intervals[i] == 1 : Long.bitCount(steps) == 1) {
        earlier.copy(next);
      }
    }
    return false;
  }

  void reset() {
    generationsSeen.set(0);
  }
}
