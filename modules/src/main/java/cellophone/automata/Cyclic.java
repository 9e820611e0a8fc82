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
    Start start = Start.declare(setup);
    Board board = Board.space(setup, start, start.bounds(), states, 24);
    Rule rule =
        new HaloRule(setup, board.shape(), 1) {
          private final int[] around = offsets(HaloRule::sharesFace);

          @Override
          void row(byte[] cells, int at, int[] next, int band, long key) {
            for (int x = 0; x < next.length; x++) {
              int own = cells[at + x] & 0xFF;
              int eater = own + 1 == states ? 0 : own + 1;
              boolean eaten = false;
              for (int offset : around) {
                eaten |= cells[at + x + offset] == (byte) eater;
              }
              next[x] = eaten ? eater : own;
            }
          }

          @Override
          public Ending ending() {
            return Ending.STANDSTILL;
          }
        };
    return new Automaton(setup, board, 10, rule);
  }
}
