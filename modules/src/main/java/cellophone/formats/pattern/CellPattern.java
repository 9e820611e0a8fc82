package cellophone.formats.pattern;

import cellophone.api.Grid;
import cellophone.api.Shape;

/** An automaton's starting cells. The planes of a 3-D pattern are stacked by rows, as in a grid. */
public interface CellPattern {
  int width();

  int height();

  int depth();

  /** The heap that it takes. */
  long bytes();

  /** The highest state that the grid must have to hold the pattern. */
  int highestState();

  /** Clears the grid and draws the pattern at its centre. The grid must be large enough. */
  void centreOn(Grid grid, Shape<Grid> shape);
}
