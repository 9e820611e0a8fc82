package cellophone.automata;

import cellophone.api.ModuleType;
import cellophone.api.Processor;
import cellophone.api.Setup;
import cellophone.api.Types;

/** Griffeath's cyclic automaton, which Dewdney called the Demon Cyclic Space. */
public final class Cyclic implements ModuleType {
  /** Made by the service loader. */
  public Cyclic() {}

  @Override
  public String name() {
    return "cyclic";
  }

  @Override
  public String help() {
    return "The Demon Cyclic Space: each state is eaten by the next, and noise curls into spirals.";
  }

  @Override
  public Processor declare(Setup setup) {
    int states =
        setup.fixed(
            "states", Types.whole(2, 256), 6, "Many states need a large grid, or it freezes.");
    InitialGrid start = InitialGrid.declare(setup);
    int depth = GridSettings.declareDepth(setup, start);
    GridSettings settings =
        GridSettings.declare2dOr3d(setup, start, start.bounds(), states, depth, 1);
    Rule rule =
        new HaloRule(setup, settings.shape(), 1) {
          private final int[] neighbours = offsets(HaloRule::sharesFace);

          @Override
          void stepRow(byte[] cells, int at, int[] next, int band, long key) {
            for (int x = 0; x < next.length; x++) {
              int own = cells[at + x] & 0xFF;
              int successor = own + 1 == states ? 0 : own + 1;
              boolean advances = false;
              for (int offset : neighbours) {
                advances |= cells[at + x + offset] == (byte) successor;
              }
              next[x] = advances ? successor : own;
            }
          }

          @Override
          public Stagnation stagnation() {
            return Stagnation.STANDSTILL;
          }
        };
    return new Automaton(setup, settings, 10, rule);
  }
}
