package cellophone.automata;

import static java.util.Objects.requireNonNull;

import cellophone.api.BadValue;
import cellophone.api.Bands;
import cellophone.api.BitGrid;
import cellophone.api.Grid;
import cellophone.api.Live;
import cellophone.api.ModuleType;
import cellophone.api.Processor;
import cellophone.api.Setup;
import cellophone.api.Shape;
import cellophone.api.Type;
import cellophone.api.Types;
import cellophone.cells.LifeKernel;
import cellophone.formats.pattern.Bounds;
import cellophone.formats.pattern.LargerThanLifeRule;
import cellophone.formats.pattern.LifeRule;
import cellophone.formats.pattern.PatternFile;
import cellophone.formats.pattern.TotalisticRule;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Conway's Life, every rule like it, and the Generations family, in two dimensions or three. In
 * two, also Hensel's rules and Larger than Life.
 */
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
    return "Cells are born and survive by the number, or the arrangement, of their live neighbours.";
  }

  @Override
  public Processor declare(Setup setup) {
    InitialGrid start = InitialGrid.declare(setup);
    PatternFile pattern = start.pattern();
    int depth = GridSettings.declareDepth(setup, start);
    Type<LifeRule> type = depth > 1 ? LifeRule.IN_3D : LifeRule.IN_2D;
    LifeRule fallback = TotalisticRule.LIFE;
    try {
      if (pattern != null && !pattern.rule().isEmpty()) {
        fallback = LifeRule.read(pattern.rule(), type);
      }
    } catch (BadValue unfit) {
      if (!setup.isGiven("rule")) {
        setup.refuse("start", "in " + start.name() + ", " + unfit.why());
        start = InitialGrid.RANDOM;
      }
    }
    Live<LifeRule> rule =
        setup.live(
            "rule",
            type,
            fallback,
            "In Golly's spellings: with V or H for other neighbourhoods, Hensel's letters, or Larger than Life. In 3-D also B6/S5..7. By default, the pattern's.");
    LifeRule first = rule.initial();
    Bounds bounds = first.bounds().equals(Bounds.ANY) ? start.bounds() : first.bounds();
    GridSettings settings =
        GridSettings.declare2dOr3d(setup, start, bounds, first.states(), depth, first.range())
            .withSilentBackground();
    Supplier<Boolean> stacked =
        setup.live(
            "stacked",
            Types.SWITCH,
            !(first instanceof TotalisticRule counting && counting.highestCount() > 8),
            "In 3-D, each plane of one x lives by itself. Off, a cell has 26 neighbours.");
    AdjacentLife adjacent =
        new AdjacentLife(
            setup, settings.shape(), rule, stacked, pattern != null && pattern.oddGeneration());
    if (first instanceof TotalisticRule counting) {
      checkCounts(setup, start, counting, adjacent.maxNeighbours(counting));
    }
    return new Automaton(
        setup,
        settings,
        10,
        // In a wide neighbourhood most rules need about half the cells alive.
        first.range() > 1 ? 0.5 : 0.3,
        new AnyRule(setup, settings.shape(), rule, adjacent));
  }

  private static void checkCounts(Setup setup, InitialGrid start, TotalisticRule rule, int most) {
    if (rule.highestCount() <= most) {
      return;
    }
    String why = "a cell here has only %d neighbours".formatted(most);
    if (setup.isGiven("rule")) {
      setup.refuse("rule", why);
    } else {
      setup.refuse(
          "start",
          "in %s, the rule %s counts up to %d, but %s"
              .formatted(start.name(), rule, rule.highestCount(), why));
    }
  }

  /** Makes each step in the way that suits the rule of the moment. */
  private static final class AnyRule implements Rule {
    private final Supplier<LifeRule> rule;
    private final AdjacentLife adjacent;
    private final LargerThanLife larger;
    private final @Nullable BitSlicedRule bitSliced;

    AnyRule(Setup setup, Shape<Grid> shape, Supplier<LifeRule> rule, AdjacentLife adjacent) {
      this.rule = rule;
      this.adjacent = adjacent;
      larger = new LargerThanLife(setup, shape, adjacent.workspace());
      bitSliced =
          shape.bits() == 1 && shape.depth() == 1
              ? new BitSlicedRule(setup, shape, adjacent)
              : null;
    }

    @Override
    public void step(Grid from, Grid to, boolean wrap, long key) {
      if (rule.get() instanceof LargerThanLifeRule wide) {
        larger.step(wide, from, to, wrap);
      } else if (bitSliced != null
          && rule.get() instanceof TotalisticRule counting
          && counting.neighbours() == TotalisticRule.Neighbours.MOORE) {
        bitSliced.step(from, to, wrap, key);
      } else {
        adjacent.step(from, to, wrap, key);
      }
    }

    @Override
    public int highestRandomState(int states) {
      return 1;
    }
  }

  /**
   * The fast path for two states and the Moore neighbourhood in 2-D: 64 or more cells at a time.
   */
  private static final class BitSlicedRule implements Rule, Bands.Task {
    private final AdjacentLife adjacent;
    private final Bands bands;
    private final Supplier<LifeKernel[]> kernels;
    private @Nullable BitGrid from;
    private @Nullable BitGrid to;
    private boolean wrap;

    BitSlicedRule(Setup setup, Shape<Grid> shape, AdjacentLife adjacent) {
      this.adjacent = adjacent;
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
      adjacent.prepare(from);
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
          adjacent.birth() & 0x1FF,
          adjacent.survival() & 0x1FF);
    }
  }
}
