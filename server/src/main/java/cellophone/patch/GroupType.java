package cellophone.patch;

import static java.util.Objects.requireNonNull;

import cellophone.api.Live;
import cellophone.api.LongState;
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
  private static final Shape<Values> ONE = Shape.values(1);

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

  /** Each parameter has its own, so that a change to one does not disturb what reads another. */
  List<ModulePlan.Output> outputs() {
    return values.keySet().stream()
        .map(key -> new ModulePlan.Output(key, ONE, "The parameter."))
        .toList();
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
    List<Out<Values>> outs =
        current.keySet().stream().map(key -> setup.output(key, ONE, "")).toList();
    DoubleSupplier[] sources = current.values().toArray(DoubleSupplier[]::new);
    LongState started = setup.longState("started");
    int span = setup.blockSize();
    // A module with a clock has a tick at its start, and one whenever a parameter changes.
    setup.clock();
    return tick -> {
      for (int i = 0; i < sources.length; i++) {
        double value = sources[i].getAsDouble();
        if (started.get() == 0 || value != outs.get(i).frame().get(0)) {
          Values frame = outs.get(i).next(span);
          frame.set(0, value);
          frame.markSettled();
        }
      }
      started.set(1);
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
