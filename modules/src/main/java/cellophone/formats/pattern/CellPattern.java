package cellophone.formats.pattern;

import cellophone.api.Grid;
import cellophone.api.Shape;

/** A block of cells to start from. The planes of a 3-D one lie one after another, as in a grid. */
public interface CellPattern {
  int width();

  int height();

  int depth();

  /** The highest state that it needs a grid to have. */
  int highestState();

  /** Clears a grid of that shape, which is large enough, and draws the pattern in its middle. */
  void centreOn(Grid grid, Shape<Grid> shape);
}
