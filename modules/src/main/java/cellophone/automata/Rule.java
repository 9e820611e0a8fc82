package cellophone.automata;

import cellophone.api.Dice;
import cellophone.api.Grid;

/**
 * The transition rule of an automaton, and what {@link Automaton} needs to know to seed and revive
 * it.
 */
interface Rule {
  /** What counts as stagnation, after which {@code revive} seeds a new grid. */
  enum Stagnation {
    /** Any generation that repeats an earlier one. */
    LOOP,
    /** No change from one generation to the next; for a rule that is meant to cycle. */
    STANDSTILL,
    /**
     * All cells in one absorbing state; for a random rule, which may repeat a grid and then go on.
     */
    ONE_STATE,
    /** Only what {@link Rule#needsReviving} says. */
    OWN_TEST
  }

  /**
   * Writes every cell of the next generation.
   *
   * @param wrap whether opposite edges join; otherwise the cells beyond them are 0
   * @param key the key for this generation's random numbers
   */
  void step(Grid from, Grid to, boolean wrap, long key);

  /** Called with each generation 0. The rule may modify a random one. */
  default void onSeeded(Grid grid, boolean random, long key) {}

  /** Called with a grid that was painted or disturbed, before the next step. */
  default void onDrawn(Grid grid) {}

  /** Writes every cell of a random grid, in which the share {@code density} is not 0. */
  default void fillRandom(Grid grid, int states, double density, long key) {
    int highestState = highestRandomState(states);
    long index = 0;
    for (int row = 0; row < grid.rows(); row++) {
      for (int x = 0; x < grid.width(); x++) {
        double draw = Dice.draw(key, index++);
        grid.set(
            x,
            row,
            draw < density ? Math.min(highestState, 1 + (int) (draw / density * highestState)) : 0);
      }
    }
  }

  /** The highest state in a random grid. */
  default int highestRandomState(int states) {
    return states - 1;
  }

  default Stagnation stagnation() {
    return Stagnation.LOOP;
  }

  /**
   * An additional test for stagnation. It is called for each generation while {@code revive} is on.
   */
  default boolean needsReviving(Grid grid) {
    return false;
  }

  /** Whether a grid whose cells are all in that state stays that way. */
  default boolean isAbsorbing(int state) {
    return true;
  }

  /**
   * The state that is painted if none is given. It is 1 by default, since in Generations rules only
   * 1 is alive.
   */
  default int defaultPaintState(int states) {
    return 1;
  }

  /** The radius that is painted if none is given. */
  default int defaultPaintRadius() {
    return 0;
  }
}
