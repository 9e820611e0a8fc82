package cellophone.patch;

import static java.util.Objects.requireNonNull;

import cellophone.api.Live;
import cellophone.api.ModuleType;
import cellophone.api.NumberType;
import cellophone.api.Out;
import cellophone.api.Param;
import cellophone.api.Processor;
import cellophone.api.Setup;
import cellophone.api.Shape;
import cellophone.api.Values;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.DoubleSupplier;
import org.jspecify.annotations.Nullable;

/**
 * The type of the module that stands for one use of a group. It holds the group's parameters, and
 * gives them as values to whatever follows them. The group's modules run beside it.
 */
public final class GroupType implements ModuleType {
  static final String PORT = "parameters";

  private final String name;
  private final String help;
  private final List<Parameter> parameters;

  /** The values that it gives, by name and in order, as they are at the start. */
  private final Map<String, Double> values;

  GroupType(GroupUse use, List<Parameter> parameters, Map<String, Double> values) {
    name = use.group();
    help = use.help();
    this.parameters = parameters;
    this.values = values;
  }

  @Override
  public String name() {
    return name;
  }

  @Override
  public String help() {
    return help;
  }

  List<ModulePlan.Output> outputs() {
    return values.isEmpty()
        ? List.of()
        : List.of(
            new ModulePlan.Output(
                PORT, Shape.values(List.copyOf(values.keySet())), "Its parameters."));
  }

  @Override
  public Processor declare(Setup setup) {
    Map<String, DoubleSupplier> current = new LinkedHashMap<>();
    values.forEach((key, value) -> current.put(key, () -> value));
    for (Parameter parameter : parameters) {
      if (parameter instanceof Parameter.Numeric numeric) {
        NumberType type = numeric.type();
        Param number =
            setup.number(numeric.name(), type.range(), type.unit(), numeric.fallback(), "");
        current.put(numeric.name(), number::value);
      } else if (parameter instanceof Parameter.Setting<?> setting && setting.live()) {
        Live<?> live = live(setup, setting);
        if (setting.value() instanceof Boolean) {
          current.put(setting.name(), () -> live.get().equals(true) ? 1 : 0);
        }
      } else if (parameter instanceof Parameter.Action action) {
        setup.action(action.name(), action.arguments(), "", arguments -> {});
      }
    }
    if (current.isEmpty()) {
      return tick -> {};
    }
    Out<Values> out = setup.output(PORT, outputs().get(0).shape().as(Values.class), "");
    DoubleSupplier[] sources = current.values().toArray(DoubleSupplier[]::new);
    int span = setup.blockSize();
    // A module with a clock has a tick at its start, and one whenever a parameter changes.
    setup.clock();
    return tick -> {
      Values frame = out.next(span);
      for (int i = 0; i < sources.length; i++) {
        frame.set(i, sources[i].getAsDouble());
      }
      frame.markSettled();
    };
  }

  private static <T> Live<T> live(Setup setup, Parameter.Setting<T> setting) {
    return setup.live(setting.name(), setting.type(), requireNonNull(setting.value()), "");
  }

  /** A group stays the same type when it is edited, so that its parameters keep their values. */
  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof GroupType that && name.equals(that.name);
  }

  @Override
  public int hashCode() {
    return name.hashCode();
  }
}
