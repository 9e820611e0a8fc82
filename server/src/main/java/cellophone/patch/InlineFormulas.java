package cellophone.patch;

import cellophone.api.BadValue;
import cellophone.api.Literal;
import cellophone.api.Shape;
import cellophone.api.Unit;
import cellophone.support.Json;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/**
 * The hidden modules of one graph: one for each formula that stands in a {@code from}. Followers,
 * rules, snapshots and clusters then see an ordinary port.
 */
final class InlineFormulas {
  static final int MAX_FORMULAS = 2000;
  static final String TOO_MANY =
      "with each voice counted, more than the limit of 2,000 formulas are followed";

  private final Map<String, ModulePlan> plans = new LinkedHashMap<>();
  private boolean refused;

  /** The value of the module that works out that formula. Equal formulas share one. */
  PortResolver.ValueRef add(Literal formula, Unit unit, FormulaBinder binder) throws BadValue {
    String name = formula.text("a formula").replaceFirst("^=\\s*", "").replaceAll("\\s+", " ");
    // The key is stored in snapshots. It cannot collide, since a module's name has no equals sign.
    String key = "=" + Json.digest(List.of(name, unit.name()));
    if (!plans.containsKey(key)) {
      if (plans.size() == MAX_FORMULAS) {
        String why = refused ? GraphReader.CONSEQUENCE : TOO_MANY;
        refused = true;
        throw new BadValue(why, formula);
      }
      plans.put(key, plan(name, key, formula, binder.add(formula, unit).plan()));
    }
    return new PortResolver.ValueRef(new PortRef(key, FormulaModule.OUT), 0);
  }

  private static ModulePlan plan(String name, String key, Literal formula, FormulaPlan formulas) {
    long bytes = (long) Double.BYTES * formulas.slots().size();
    return new ModulePlan(
        name,
        key,
        new FormulaModule.Inline(),
        Literals.emptyFields(formula.place()),
        List.of(),
        List.of(new ModulePlan.Output(FormulaModule.OUT, Shape.values(1), "The result.")),
        List.of(),
        Map.of(),
        formulas,
        bytes,
        bytes,
        Map.of(),
        List.of(),
        null,
        List.of(),
        List.of());
  }

  Map<String, ModulePlan> plans() {
    return plans;
  }
}
