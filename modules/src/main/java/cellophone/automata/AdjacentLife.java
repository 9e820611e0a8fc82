package cellophone.automata;

import static java.util.Objects.requireNonNull;

import cellophone.api.Grid;
import cellophone.api.Setup;
import cellophone.api.Shape;
import cellophone.formats.pattern.HenselRule;
import cellophone.formats.pattern.LifeRule;
import cellophone.formats.pattern.TotalisticRule;
import cellophone.formats.pattern.TotalisticRule.Neighbours;
import java.util.Arrays;
import java.util.EnumMap;
import java.util.Map;
import java.util.function.Supplier;

/**
 * Steps {@code life} one cell at a time, by any rule that reads only the adjacent cells.
 *
 * <p>Under a B0 rule of two states the empty background would flash or stay full. As in Golly, it
 * is kept empty by outputting the complement of the generations in which it is full.
 */
final class AdjacentLife extends HaloRule {
  /**
   * For each neighbour from N clockwise, its bit in a block of 3 x 3 cells. A block has three bits
   * for each column, with the right column and the top row lowest.
   */
  private static final int[] CLOCKWISE = {3, 0, 1, 2, 5, 8, 7, 6};

  private static final int MIDDLE = 1 << 4;
  private static final int BLOCKS = 1 << 9;

  /** By block, the {@link HenselRule}'s number for its arrangement of neighbours. */
  private static final int[] ARRANGEMENTS = new int[BLOCKS];

  static {
    for (int block = 0; block < BLOCKS; block++) {
      for (int neighbour = 0; neighbour < CLOCKWISE.length; neighbour++) {
        ARRANGEMENTS[block] |= (block >> CLOCKWISE[neighbour] & 1) << neighbour;
      }
    }
  }

  private final Supplier<LifeRule> rule;
  private final Supplier<Boolean> stacked;
  private final int states;
  private final int parity;

  /**
   * The neighbours' offsets by neighbourhood: index 0 for a solid grid, and 1 for stacked planes.
   */
  private final Map<Neighbours, int[][]> offsets = new EnumMap<>(Neighbours.class);

  /** For a rule with letters: by block, 1 if its middle cell will live. */
  private final byte[] livesByBlock = new byte[BLOCKS];

  private boolean byBlock;
  private int[] neighbours = {};
  private int birth;
  private int survival;

  AdjacentLife(
      Setup setup,
      Shape<Grid> shape,
      Supplier<LifeRule> rule,
      Supplier<Boolean> stacked,
      boolean odd) {
    super(setup, shape, 1);
    this.rule = rule;
    this.stacked = stacked;
    states = shape.states();
    parity = odd ? 1 : 0;
    boolean is3d = shape.depth() > 1;
    for (Neighbours kind : Neighbours.values()) {
      offsets.put(
          kind,
          new int[][] {
            offsets((dx, dy, dz) -> counts(kind, dx, dy, dz)),
            offsets(
                (dx, dy, dz) ->
                    is3d ? dx == 0 && counts(kind, dy, dz, 0) : counts(kind, dx, dy, dz))
          });
    }
  }

  private static boolean counts(Neighbours kind, int dx, int dy, int dz) {
    return switch (kind) {
      case MOORE -> true;
      case VON_NEUMANN -> sharesFace(dx, dy, dz);
      case HEXAGONAL -> dz == 0 && dx * dy >= 0;
    };
  }

  int maxNeighbours(TotalisticRule of) {
    return requireNonNull(offsets.get(of.neighbours()))[0].length;
  }

  /** After {@link #prepare} for a totalistic rule, the counts at which a cell is born. */
  int birth() {
    return birth;
  }

  /** Likewise, the counts at which a cell survives. */
  int survival() {
    return survival;
  }

  @Override
  void prepare(Grid from) {
    boolean odd = (from.generation() + parity) % 2 == 1;
    byBlock = rule.get() instanceof HenselRule;
    if (byBlock) {
      prepareBlocks((HenselRule) rule.get(), odd);
    } else {
      prepareCounts((TotalisticRule) rule.get(), odd);
    }
  }

  private void prepareCounts(TotalisticRule now, boolean odd) {
    neighbours = requireNonNull(offsets.get(now.neighbours()))[stacked.get() ? 1 : 0];
    birth = now.birth();
    survival = now.survival();
    if ((birth & 1) != 0 && states == 2) {
      boolean staysFull = (survival >> neighbours.length & 1) != 0;
      boolean fullBefore = staysFull || odd;
      int flip = staysFull || !fullBefore ? -1 : 0;
      birth = (fullBefore ? mirror(now.survival()) : now.birth()) ^ flip;
      survival = (fullBefore ? mirror(now.birth()) : now.survival()) ^ flip;
    }
  }

  private int mirror(int counts) {
    return Integer.reverse(counts) >>> (31 - neighbours.length);
  }

  private void prepareBlocks(HenselRule now, boolean odd) {
    boolean fills = lives(now, 0) && states == 2;
    boolean staysFull = lives(now, BLOCKS - 1);
    int complement = fills && (staysFull || odd) ? BLOCKS - 1 : 0;
    boolean fullAfter = fills && (staysFull || !odd);
    for (int block = 0; block < BLOCKS; block++) {
      livesByBlock[block] = (byte) (lives(now, block ^ complement) != fullAfter ? 1 : 0);
    }
  }

  private static boolean lives(HenselRule now, int block) {
    return ((block & MIDDLE) == 0 ? now.birth() : now.survival()).testBit(ARRANGEMENTS[block]);
  }

  @Override
  void stepRow(byte[] cells, int at, int[] next, int band, long key) {
    if (byBlock) {
      stepByBlocks(cells, at, next);
    } else {
      stepByCounts(cells, at, next);
    }
  }

  private void stepByCounts(byte[] cells, int at, int[] next) {
    Arrays.fill(next, 0);
    for (int offset : neighbours) {
      for (int x = 0; x < next.length; x++) {
        next[x] += live(cells[at + offset + x]);
      }
    }
    for (int x = 0; x < next.length; x++) {
      int own = cells[at + x] & 0xFF;
      next[x] = nextState(own, (own == 0 ? birth : own == 1 ? survival : 0) >> next[x] & 1);
    }
  }

  private void stepByBlocks(byte[] cells, int at, int[] next) {
    int down = offset(0, 1, 0);
    int block = column(cells, at - 1, down) << 3 | column(cells, at, down);
    for (int x = 0; x < next.length; x++) {
      block = (block << 3 | column(cells, at + x + 1, down)) & (BLOCKS - 1);
      next[x] = livesByBlock[block];
    }
    for (int x = 0; states > 2 && x < next.length; x++) {
      int own = cells[at + x] & 0xFF;
      next[x] = nextState(own, own > 1 ? 0 : next[x]);
    }
  }

  private static int column(byte[] cells, int at, int down) {
    return live(cells[at - down]) | live(cells[at]) << 1 | live(cells[at + down]) << 2;
  }

  /** 1 for state 1, and 0 for any other. */
  private static int live(byte state) {
    return (((state & 0xFF) ^ 1) - 1) >>> 31;
  }

  private int nextState(int own, int lives) {
    return lives == 1 || own == 0 ? lives : own + 1 == states ? 0 : own + 1;
  }
}
