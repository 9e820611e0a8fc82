package cellophone.automata;

import cellophone.api.Grid;

/** What sets one kind of automaton apart. */
interface Rule {
  /**
   * Writes all of the next generation.
   *
   * @param wrap whether the edges join; else the cells beyond them are 0
   * @param key for this generation's random numbers
   */
  void step(Grid from, Grid to, boolean wrap, long key);
}
