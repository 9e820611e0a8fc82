package cellophone.automata;

import cellophone.api.Grid;
import cellophone.api.ModuleType;
import cellophone.api.Param;
import cellophone.api.Processor;
import cellophone.api.Range;
import cellophone.api.Setup;
import cellophone.api.Shape;
import cellophone.api.Types;
import cellophone.api.Unit;
import java.util.Arrays;
import java.util.function.Supplier;

/** Griffeath's plurality vote. */
public final class Plurality implements ModuleType {
  private static final int MAX_RADIUS = 8;

  /** Made by the service loader. */
  public Plurality() {}

  @Override
  public String name() {
    return "plurality";
  }

  @Override
  public String help() {
    return "Each cell takes the commonest colour around it. Noise sets into patches: a gesture that ends in a chord.";
  }

  @Override
  public Processor declare(Setup setup) {
    int states = setup.fixed("states", Types.whole(2, 256), 16, "Colours.");
    GridSettings settings = GridSettings.declare2d(setup, states, 64);
    return new Automaton(setup, settings, 10, new PluralityRule(setup, settings.shape()));
  }

  /** Keeps running counts of a square window that slides along the row. */
  private static final class PluralityRule extends HaloRule {
    private final Param radius;
    private final Supplier<int[][]> counts;

    PluralityRule(Setup setup, Shape<Grid> shape) {
      super(setup, shape, MAX_RADIUS);
      Range radii =
          Range.whole(1, Math.min(MAX_RADIUS, (Math.min(shape.width(), shape.height()) - 1) / 2));
      radius =
          setup.number(
              "radius",
              radii,
              Unit.NONE,
              radii.clamp(2),
              "How far the square that votes reaches. It must fit the grid.");
      int bands = setup.bands().count();
      counts = setup.scratch(4L * bands * shape.states(), () -> new int[bands][shape.states()]);
    }

    @Override
    void stepRow(byte[] cells, int at, int[] next, int band, long key) {
      int[] count = counts.get()[band];
      int reach = radius.intValue();
      Arrays.fill(count, 0);
      for (int x = -reach; x < reach; x++) {
        countColumn(cells, at + x, reach, count, 1);
      }
      for (int x = 0; x < next.length; x++) {
        countColumn(cells, at + x + reach, reach, count, 1);
        int own = cells[at + x] & 0xFF;
        boolean majority = 2 * count[own] > (2 * reach + 1) * (2 * reach + 1);
        next[x] = majority ? own : winner(count, own);
        countColumn(cells, at + x - reach, reach, count, -1);
      }
    }

    private void countColumn(byte[] cells, int at, int reach, int[] count, int change) {
      for (int dy = -reach; dy <= reach; dy++) {
        count[cells[at + offset(0, dy, 0)] & 0xFF] += change;
      }
    }

    /** On any tie for first, a cell keeps its own colour. */
    private static int winner(int[] count, int own) {
      int highestCount = 0;
      int winner = own;
      for (int colour = 0; colour < count.length; colour++) {
        if (count[colour] >= highestCount) {
          winner = count[colour] > highestCount ? colour : own;
          highestCount = count[colour];
        }
      }
      return winner;
    }
  }
}
