package cellophone.patch;

import cellophone.api.Literal;
import java.util.ArrayList;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;

/**
 * Declares a module once for all of its copies that are alike. They may differ in their sources, if
 * those have the same shapes, and in their live numbers. So they also share what it reads from
 * files.
 */
final class CopyPlanner {

  /** The latest copy that was declared, by the module as it is written. */
  private final IdentityHashMap<Literal.Field, Model> models = new IdentityHashMap<>();

  /**
   * @param inspected the live numbers whose values the declaration looked at
   */
  private record Model(ModulePlan plan, Set<String> inspected) {}

  /** Takes a copy that was declared without a mistake as the model for the next. */
  void remember(Literal.Field written, ModulePlan plan, CheckingSetup setup) {
    if (plan.warnings().isEmpty()
        && plan.voicePlan() == null
        && plan.inputs().stream().allMatch(input -> input.perSource().isEmpty())) {
      models.put(written, new Model(plan, setup.inspectedNumbers()));
    }
  }

  /** Empty if the copy is unlike its model or has a mistake, and so must be declared. */
  Optional<ModulePlan> plan(
      Literal.Field written, String name, Literal.Fields fields, InputConnector connector) {
    Model model = models.get(written);
    if (model == null || !model.plan.fields().values().keySet().equals(fields.values().keySet())) {
      return Optional.empty();
    }
    List<Mistake> mistakes = new ArrayList<>();
    Section keys = new Section(fields, mistakes);
    List<Parameter> parameters = new ArrayList<>(model.plan.parameters());
    for (String key : fields.values().keySet()) {
      if (Objects.equals(model.plan.fields().get(key), fields.get(key))
          || model.plan.input(key).isPresent()) {
        continue;
      }
      if (!(model.plan.parameter(key).orElse(null) instanceof Parameter.Numeric like)) {
        return Optional.empty();
      }
      Parameter.Numeric number =
          ParameterReader.number(
              keys, key, like.type(), like.fallback(), like.tempo(), like.help());
      if (model.inspected.contains(key) && !number.equals(like)) {
        return Optional.empty();
      }
      parameters.set(parameters.indexOf(like), number);
    }
    List<ModulePlan.Input> inputs = new ArrayList<>();
    for (ModulePlan.Input like : model.plan.inputs()) {
      ModulePlan.Input input =
          connector.connect(keys, like.name(), like.kinds(), like.required(), like.help());
      if (!Objects.equals(input.shape(), like.shape())) {
        return Optional.empty();
      }
      inputs.add(input);
    }
    return mistakes.isEmpty() && !connector.hasLostSource()
        ? Optional.of(model.plan.copyAs(name, fields, inputs, parameters))
        : Optional.empty();
  }
}
