package cellophone.automata;

import cellophone.api.Grid;

/** What sets one kind of automaton apart. */
interface Rule {
  /** What shows that a grid has nothing more to give. */
  enum Stagnation {
    LOOP,
    /** For a rule whose steady cycling is its purpose. */
    STANDSTILL,
    /** For a rule with chance in it, which may repeat a grid and then go on. */
    ONE_STATE
  }

  /**
   * Writes all of the next generation.
   *
   * @param wrap whether the edges join; else the cells beyond them are 0
   * @param key for this generation's random numbers
   */
  void step(Grid from, Grid to, boolean wrap, long key);

  /** Is shown each generation 0, and may change a random one. */
  default void onSeeded(Grid grid, boolean random, long key) {}

  /** The highest state in a random grid. */
  default int highestRandomState(int states) {
    return states - 1;
  }

  default Stagnation stagnation() {
    return Stagnation.LOOP;
  }

  /** A rule's own sign that it needs reviving. It is shown each generation while that is on. */
  default boolean needsReviving(Grid grid) {
    return false;
  }

  /** Whether a grid that is all in that state stays so. */
  default boolean isAbsorbing(int state) {
    return true;
  }

  /** What is painted if no state is named. Where cells die by stages, only 1 is alive. */
  default int defaultPaintState(int states) {
    return 1;
  }
}
