package cellophone.automata;

import cellophone.api.Grid;
import cellophone.api.Numbers;
import cellophone.api.Setup;
import cellophone.api.Shape;
import cellophone.api.Types;
import cellophone.cells.HodgePodgeKernel;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * The rule of the hodge podge machine. ChaOs uses it too, but leaves a cell's own state out of the
 * mean.
 */
class HodgePodgeRule extends RowRule<HodgePodgeKernel> {
  enum Neighbourhood {
    MOORE,
    VON_NEUMANN
  }

  /** The rule's k1, k2 and g. Each is one number, or one for each zone. */
  record Rates(Numbers infected, Numbers ill, Numbers speed) {}

  private final Rates rates;
  private final Supplier<Neighbourhood> neighbourhood;
  private final @Nullable Supplier<Grid> zones;

  HodgePodgeRule(
      Setup setup,
      Shape<Grid> shape,
      Rates rates,
      boolean countsItself,
      @Nullable Supplier<Grid> zones) {
    super(
        setup,
        shape,
        "hodge podge of " + shape.bits() + " bits",
        () -> HodgePodgeKernel.exercise(shape.states()),
        vector -> HodgePodgeKernel.of(shape, countsItself, vector));
    this.rates = rates;
    this.zones = zones;
    neighbourhood =
        setup.live(
            "neighbourhood",
            Types.choice(Neighbourhood.class),
            Neighbourhood.MOORE,
            "Eight neighbours, or four.");
  }

  @Override
  public int defaultPaintState(int states) {
    return states / 2;
  }

  @Override
  void stepRow(HodgePodgeKernel kernel, Grid from, Grid to, int y, boolean wrap, long key) {
    kernel.sumColumns(from, y, neighbourhood.get() == Neighbourhood.MOORE, wrap);
    apply(kernel, 0, from, y, to, y);
    if (zones == null) {
      return;
    }
    Grid map = zones.get();
    int mapRow = Disturbance.scale(y, from.rows(), map.rows());
    int count = Math.max(rates.infected.size(), Math.max(rates.ill.size(), rates.speed.size()));
    for (int zone = 1; zone < count; zone++) {
      apply(kernel, zone, from, y, kernel.scratchRow, 0);
      for (int x = 0; x < from.width(); x++) {
        if (map.get(
                map.width() == from.width() ? x : Disturbance.scale(x, from.width(), map.width()),
                mapRow)
            >= zone) {
          to.set(x, y, kernel.scratchRow.get(x, 0));
        }
      }
    }
  }

  private void apply(HodgePodgeKernel kernel, int zone, Grid from, int y, Grid to, int row) {
    kernel.apply(
        (int) rates.infected.get(zone),
        (int) rates.ill.get(zone),
        (int) rates.speed.get(zone),
        from,
        y,
        to,
        row);
  }
}
