package cellophone.automata;

import cellophone.api.Dice;
import cellophone.api.Grid;
import cellophone.api.ModuleType;
import cellophone.api.Param;
import cellophone.api.Processor;
import cellophone.api.Range;
import cellophone.api.Setup;
import cellophone.api.Unit;

/** A zone that spreads from the centre until it covers the grid. */
public final class Growth implements ModuleType {
  /** Made by the service loader. */
  public Growth() {}

  @Override
  public String name() {
    return "growth";
  }

  @Override
  public String help() {
    return "A zone that spreads from the centre. Into a hodge podge's zones, it turns an attack into a sustain.";
  }

  @Override
  public Processor declare(Setup setup) {
    GridSettings settings = GridSettings.declare2d(setup, 2, 100).withSilentBackground();
    Param chance =
        setup.number(
            "p",
            Range.log(0.01, 1),
            Unit.NONE,
            1,
            "The chance that a cell beside the zone joins it.");
    Rule rule =
        new HaloRule(setup, settings.shape(), 1) {
          private final int[] neighbours = offsets(HaloRule::sharesFace);

          @Override
          void stepRow(byte[] cells, int at, int[] next, int band, long key) {
            for (int x = 0; x < next.length; x++) {
              int anyNeighbour = 0;
              for (int offset : neighbours) {
                anyNeighbour |= cells[at + x + offset];
              }
              next[x] =
                  cells[at + x] == 0 && anyNeighbour != 0 && Dice.draw(key, x) < chance.value()
                      ? 1
                      : cells[at + x];
            }
          }

          @Override
          public void onSeeded(Grid grid, boolean random, long key) {
            if (random) {
              grid.set(grid.width() / 2, grid.rows() / 2, 1);
            }
          }

          @Override
          public Stagnation stagnation() {
            return Stagnation.ONE_STATE;
          }
        };
    return new Automaton(setup, settings, 100, 0, rule);
  }
}
