package cellophone.picture;

import cellophone.api.Clock;
import cellophone.api.Grid;
import cellophone.api.In;
import cellophone.api.Setup;
import cellophone.api.Shape;
import cellophone.api.Values;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** The cells that a view marks. A mark is lit at once, and fades when its source drops it. */
final class Marks {
  private static final double FADE_SECONDS = 0.4;

  private final @Nullable In<Values> in;
  private final Shape<Grid> grid;
  private final int fadeSamples;

  /** For each mark, the index of its cell, and the sample at which it will have faded. */
  private final Supplier<int[]> cells;

  private final Supplier<long[]> goneAt;

  Marks(Setup setup, Shape<Grid> grid) {
    this.grid = grid;
    in =
        setup
            .optionalInput(
                "marks",
                Values.class,
                "A camus or a sweep, whose sounding cells are lit; or any x and y in pairs, from 0 to 1.")
            .orElse(null);
    if (in != null && in.shape().size() % 2 != 0) {
      setup.refuse(
          "marks",
          "it takes x and y in pairs, as a camus or a sweep gives them, but found "
              + in.shape().size()
              + (in.shape().size() == 1 ? " value" : " values"));
    }
    fadeSamples = (int) (FADE_SECONDS * setup.sampleRate());
    cells = setup.state("marked-cells", int[].class, Look.MOST_MARKS);
    goneAt = setup.state("marks-gone-at", long[].class, Look.MOST_MARKS);
  }

  /** Reads the input, and returns whether it had a new frame. */
  boolean take(long now) {
    if (in == null || !in.fresh()) {
      return false;
    }
    long[] gone = goneAt.get();
    for (int i = 0; i < gone.length; i++) {
      gone[i] = Math.min(gone[i], now + fadeSamples);
    }
    Values places = in.frame();
    for (int i = 0; i + 1 < places.size(); i += 2) {
      double x = places.get(i);
      double y = places.get(i + 1);
      if (x >= 0 && x <= 1 && y >= 0 && y <= 1) {
        hold(
            Math.min(grid.rows() - 1, (int) (y * grid.rows())) * grid.width()
                + Math.min(grid.width() - 1, (int) (x * grid.width())));
      }
    }
    return true;
  }

  /** Lights the cell's own mark, or else takes the faintest. */
  private void hold(int cell) {
    long[] gone = goneAt.get();
    int chosen = 0;
    for (int i = 1; i < gone.length && cells.get()[chosen] != cell; i++) {
      chosen = cells.get()[i] == cell || gone[i] < gone[chosen] ? i : chosen;
    }
    cells.get()[chosen] = cell;
    gone[chosen] = Clock.NEVER;
  }

  /** Puts the marks of that sample in the look, and returns whether any is fading. */
  boolean write(double[] look, long now) {
    boolean fading = false;
    for (int i = 0, at = Look.MARKS; i < Look.MOST_MARKS; i++, at += 3) {
      long gone = goneAt.get()[i];
      boolean lit = gone > now;
      int row = cells.get()[i] / grid.width();
      look[at] = lit ? (cells.get()[i] % grid.width() + 0.5) / grid.width() : 0;
      look[at + 1] = lit ? (row + 0.5) / grid.rows() : 0;
      look[at + 2] = lit ? Math.min(1, (double) (gone - now) / fadeSamples) : 0;
      fading |= lit && gone != Clock.NEVER;
    }
    return fading;
  }
}
