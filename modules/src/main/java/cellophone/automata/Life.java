package cellophone.automata;

import static java.util.Objects.requireNonNull;

import cellophone.api.Bands;
import cellophone.api.BitGrid;
import cellophone.api.Grid;
import cellophone.api.Live;
import cellophone.api.ModuleType;
import cellophone.api.Processor;
import cellophone.api.Setup;
import cellophone.api.Shape;
import cellophone.api.Types;
import cellophone.cells.LifeKernel;
import cellophone.formats.pattern.Bounds;
import cellophone.formats.pattern.LifeRule;
import cellophone.formats.pattern.PatternFile;
import java.util.Arrays;
import java.util.EnumMap;
import java.util.Map;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Conway's Life, every rule like it, and the Generations family, in two dimensions or three. */
public final class Life implements ModuleType {
  private static final int VECTOR_CELLS = 512 * 512;

  /** Made by the service loader. */
  public Life() {}

  @Override
  public String name() {
    return "life";
  }

  @Override
  public String help() {
    return "Cells are born and survive by the number of their live neighbours.";
  }

  @Override
  public Processor declare(Setup setup) {
    InitialGrid start = InitialGrid.declare(setup);
    PatternFile pattern = start.pattern();
    String patternRule = pattern == null || pattern.rule().isEmpty() ? "life" : pattern.rule();
    LifeRule fallback = LifeRule.parse(patternRule).orElse(LifeRule.LIFE);
    Live<LifeRule> rule =
        setup.live(
            "rule",
            LifeRule.TYPE,
            fallback,
            "In Golly's spellings, with V or H for other neighbourhoods; in 3-D also B6/S5..7. By default, the pattern's.");
    if (LifeRule.parse(patternRule).isEmpty() && !setup.isGiven("rule")) {
      setup.refuse("start", "in " + start.name() + ", " + LifeRule.parseError(patternRule));
      start = InitialGrid.RANDOM;
    }
    LifeRule first = rule.initial();
    GridSettings settings =
        GridSettings.declare2dOr3d(
                setup,
                start,
                first.bounds().equals(Bounds.ANY) ? start.bounds() : first.bounds(),
                first.states(),
                24)
            .withSilentBackground();
    Supplier<Boolean> stacked =
        setup.live(
            "stacked",
            Types.SWITCH,
            first.highestCount() <= 8,
            "In 3-D, each plane of one x lives by itself. Off, a cell has 26 neighbours.");
    CellByCellRule cellByCellRule =
        new CellByCellRule(
            setup, settings.shape(), rule, stacked, pattern != null && pattern.oddGeneration());
    if (first.highestCount() > cellByCellRule.maxNeighbours(first)) {
      String why =
          "a cell here has only %d neighbours".formatted(cellByCellRule.maxNeighbours(first));
      if (setup.isGiven("rule")) {
        setup.refuse("rule", why);
      } else {
        setup.refuse(
            "start",
            "in %s, the rule %s counts up to %d, but %s"
                .formatted(start.name(), first, first.highestCount(), why));
      }
    }
    boolean bits = settings.shape().bits() == 1 && settings.shape().depth() == 1;
    return new Automaton(
        setup,
        settings,
        10,
        0.3,
        bits ? new BitSlicedRule(setup, settings.shape(), cellByCellRule) : cellByCellRule);
  }

  /** Any rule on any grid, one cell at a time. */
  private static final class CellByCellRule extends HaloRule {
    private final Supplier<LifeRule> rule;
    private final Supplier<Boolean> stacked;
    private final int states;
    private final int parity;

    /**
     * The neighbours' offsets by neighbourhood: index 0 for a solid grid, and 1 for stacked planes.
     */
    private final Map<LifeRule.Neighbours, int[][]> offsets =
        new EnumMap<>(LifeRule.Neighbours.class);

    private int[] neighbours = {};
    private int birth;
    private int survival;

    CellByCellRule(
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
      for (LifeRule.Neighbours kind : LifeRule.Neighbours.values()) {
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

    private static boolean counts(LifeRule.Neighbours kind, int dx, int dy, int dz) {
      return switch (kind) {
        case MOORE -> true;
        case VON_NEUMANN -> sharesFace(dx, dy, dz);
        case HEXAGONAL -> dz == 0 && dx * dy >= 0;
      };
    }

    int maxNeighbours(LifeRule of) {
      return requireNonNull(offsets.get(of.neighbours()))[0].length;
    }

    /**
     * Under a B0 rule the empty background would flash or stay full. As in Golly, it is kept empty
     * by outputting the complement of the generations in which it is full.
     */
    @Override
    void prepare(Grid from) {
      LifeRule now = rule.get();
      neighbours = requireNonNull(offsets.get(now.neighbours()))[stacked.get() ? 1 : 0];
      birth = now.birth();
      survival = now.survival();
      if ((birth & 1) != 0 && states == 2) {
        boolean staysFull = (survival >> neighbours.length & 1) != 0;
        boolean fullBefore = staysFull || (from.generation() + parity) % 2 == 1;
        int flip = staysFull || !fullBefore ? -1 : 0;
        birth = (fullBefore ? mirror(now.survival()) : now.birth()) ^ flip;
        survival = (fullBefore ? mirror(now.birth()) : now.survival()) ^ flip;
      }
    }

    @Override
    public int highestRandomState(int all) {
      return 1;
    }

    private int mirror(int counts) {
      return Integer.reverse(counts) >>> (31 - neighbours.length);
    }

    @Override
    void stepRow(byte[] cells, int at, int[] next, int band, long key) {
      Arrays.fill(next, 0);
      for (int offset : neighbours) {
        for (int x = 0; x < next.length; x++) {
          next[x] += (((cells[at + offset + x] & 0xFF) ^ 1) - 1) >>> 31; // 1 only for state 1
        }
      }
      for (int x = 0; x < next.length; x++) {
        int own = cells[at + x] & 0xFF;
        int lives = (own == 0 ? birth : own == 1 ? survival : 0) >> next[x] & 1;
        next[x] = lives == 1 || own == 0 ? lives : own + 1 == states ? 0 : own + 1;
      }
    }
  }

  /**
   * The fast path for two states and the Moore neighbourhood in 2-D: 64 or more cells at a time.
   */
  private static final class BitSlicedRule implements Rule, Bands.Task {
    private final CellByCellRule cellByCell;
    private final Bands bands;
    private final Supplier<LifeKernel[]> kernels;
    private @Nullable BitGrid from;
    private @Nullable BitGrid to;
    private boolean wrap;

    BitSlicedRule(Setup setup, Shape<Grid> shape, CellByCellRule cellByCell) {
      this.cellByCell = cellByCell;
      bands = setup.bands();
      boolean vector = shape.size() >= VECTOR_CELLS;
      if (vector) {
        setup.warmUp("life", LifeKernel::exercise);
      }
      kernels =
          setup.scratch(
              (shape.width() + 32_768L) * bands.count(),
              () ->
                  Stream.generate(() -> new LifeKernel(shape.width(), vector))
                      .limit(bands.count())
                      .toArray(LifeKernel[]::new));
    }

    @Override
    public void step(Grid from, Grid to, boolean wrap, long key) {
      if (cellByCell.rule.get().neighbours() != LifeRule.Neighbours.MOORE) {
        cellByCell.step(from, to, wrap, key);
        return;
      }
      cellByCell.prepare(from);
      this.from = (BitGrid) from;
      this.to = (BitGrid) to;
      this.wrap = wrap;
      // One word costs about as much as two cells of other rules.
      bands.run(from.rows(), 2 * this.from.stride(), this);
    }

    @Override
    public void run(int band, int firstRow, int endRow) {
      kernels.get()[band].step(
          requireNonNull(from),
          requireNonNull(to),
          firstRow,
          endRow,
          wrap,
          cellByCell.birth & 0x1FF,
          cellByCell.survival & 0x1FF);
    }
  }
}
