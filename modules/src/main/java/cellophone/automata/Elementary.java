package cellophone.automata;

import cellophone.api.Dice;
import cellophone.api.Grid;
import cellophone.api.ModuleType;
import cellophone.api.Param;
import cellophone.api.Processor;
import cellophone.api.Range;
import cellophone.api.Setup;
import cellophone.api.Types;
import cellophone.api.Unit;
import java.util.function.Supplier;

/** Wolfram's elementary automata, and the probabilistic ones of Alloy Sounds. */
public final class Elementary implements ModuleType {
  /** The tables of Tavares et al. Their "rule 110" is rule 118 in Wolfram's numbering. */
  @SuppressWarnings("ImmutableEnumChecker") // nobody writes to the tables
  enum Preset {
    STAINS(.1, .1, .5, .9, .1, .5, .8, .9),
    STRIPES(.1, 0, .5, .9, 0, 0, .8, .9),
    SPOTS(.1, 0, 0, 0, 0, 0, 0, 0),
    RELAXED_110(.3, .7, .7, .3, .7, .7, .7, .3),
    PAPER_110(0, 1, 1, 0, 1, 1, 1, 0),
    FIGURE_1AB(.5, .45, .8, .7, .45, .75, .2, .2),
    FIGURE_1CD(.7, .9, .1, .2, .7, .9, .1, .2);

    final double[] table;

    Preset(double... table) {
      this.table = table;
    }
  }

  /** Made by the service loader. */
  public Elementary() {}

  @Override
  public String name() {
    return "elementary";
  }

  @Override
  public String help() {
    return "One row of cells, each of which lives by the three above it: for certain, or by chance.";
  }

  @Override
  public Processor declare(Setup setup) {
    Preset preset =
        setup.fixed("preset", Types.choice(Preset.class), Preset.STAINS, "Fills in the table.");
    GridSettings settings = GridSettings.declare1d(setup, 2, 20).withSilentBackground();
    Param number =
        setup.number(
            "rule",
            Range.whole(0, 255).allowing(-1, 255),
            Unit.NONE,
            -1,
            "Wolfram's number. At -1 the table holds.");
    Supplier<double[]> table =
        setup.live(
            "table",
            Types.numbers(Range.SHARE, Unit.NONE, 8, 8),
            preset.table,
            "The chance of a live cell under 000, 001 and so on to 111.");
    return new Automaton(setup, settings, 1.2, new TableRule(number, table));
  }

  private record TableRule(Param number, Supplier<double[]> table) implements Rule {
    private double chance(int above) {
      return number.intValue() < 0 ? table.get()[above] : number.intValue() >> above & 1;
    }

    @Override
    public void step(Grid from, Grid to, boolean wrap, long key) {
      int last = from.width() - 1;
      int above = (wrap ? 2 * from.get(last, 0) : 0) + from.get(0, 0);
      for (int x = 0; x <= last; x++) {
        above = (2 * above & 7) + (x < last ? from.get(x + 1, 0) : wrap ? from.get(0, 0) : 0);
        to.set(x, 0, Dice.draw(key, x) < chance(above) ? 1 : 0);
      }
    }

    @Override
    public Stagnation stagnation() {
      for (int above = 0; above < 8; above++) {
        if (chance(above) > 0 && chance(above) < 1) {
          return Stagnation.ONE_STATE;
        }
      }
      return Stagnation.LOOP;
    }

    @Override
    public boolean isAbsorbing(int state) {
      return chance(7 * state) == state;
    }
  }
}
