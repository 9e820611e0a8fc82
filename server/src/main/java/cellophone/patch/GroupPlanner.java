package cellophone.patch;

import static java.util.Objects.requireNonNullElse;

import cellophone.api.BadValue;
import cellophone.api.Literal;
import cellophone.api.Names;
import cellophone.api.NumberType;
import cellophone.api.Range;
import cellophone.api.Tempo;
import cellophone.api.Type;
import cellophone.api.Types;
import cellophone.api.Unit;
import cellophone.api.internal.BeatsReader;
import cellophone.api.internal.Formula;
import cellophone.api.internal.NoteNames;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.Set;
import java.util.function.Function;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * Plans the module that stands for one use of a group. Its parameters take their types from the
 * settings that they feed, so they are known only once the group's modules are declared.
 */
final class GroupPlanner {
  private static final Type<Object> ANYTHING =
      Types.of("anything", Map.of(), Literals::toPlain, value -> value);
  private static final List<Unit> UNITS =
      List.of(
          Unit.NONE,
          Unit.SECONDS,
          Unit.HERTZ,
          Unit.DECIBELS,
          Unit.SEMITONES,
          Unit.PER_SECOND,
          Unit.FRAMES,
          Unit.SAMPLES);

  /** A setting of a module in the group, with what the patch writes for it. */
  record Target(Parameter.Settable parameter, @Nullable Literal literal) {}

  private final GroupUse use;
  private final ModulePlan outline;
  private final Function<String, Optional<Target>> targets;
  private final Section keys;

  /**
   * @param outline the result of {@link #outline}, or a plan that an earlier call has made
   * @param targets finds a setting by its address. One of a module with a mistake is not found
   */
  GroupPlanner(
      GroupUse use,
      ModulePlan outline,
      Function<String, Optional<Target>> targets,
      List<Mistake> mistakes) {
    this.use = use;
    this.outline = outline;
    this.targets = targets;
    keys = new Section(outline.fields(), mistakes);
  }

  /** A plan with the outputs but no parameters, for the group's modules to be declared against. */
  static ModulePlan outline(String name, GroupUse use, Literal.Fields fields) {
    Map<String, Double> values = new LinkedHashMap<>();
    use.parameters().keySet().forEach(key -> values.put(key, 0.0));
    return plan(name, new GroupType(use, List.of(), values), fields, List.of());
  }

  private static ModulePlan plan(
      String name, GroupType type, Literal.Fields fields, List<Parameter> parameters) {
    return new ModulePlan(
        name,
        Names.canonical(name),
        type,
        fields,
        List.of(),
        type.outputs(),
        parameters,
        Map.of(),
        FormulaPlan.NONE,
        Long.BYTES,
        Long.BYTES,
        Map.of(),
        List.of(),
        null,
        List.of(),
        List.of());
  }

  /** Refuses sources of another kind than the group takes. */
  void checkInputs(PortResolver resolver, Predicate<Literal> isOutside, Catalog catalog) {
    use.inputs()
        .forEach(
            (name, kind) -> {
              Literal given = keys.fields().get(name);
              for (Literal item : given == null ? List.<Literal>of() : given.items()) {
                try {
                  for (Literal one :
                      isOutside.test(item) ? List.<Literal>of() : resolver.oneByOne(item)) {
                    InputConnector.checkKind(
                        name,
                        List.of(kind),
                        resolver.shape(resolver.port(one, name), one),
                        item,
                        catalog);
                  }
                } catch (BadValue e) {
                  if (!e.why().equals(Omissions.LEFT_OUT)) {
                    keys.refuse(e);
                  }
                }
              }
            });
  }

  ModulePlan plan() {
    List<Parameter> parameters = new ArrayList<>();
    Map<String, Double> values = new LinkedHashMap<>();
    use.parameters()
        .forEach(
            (name, wiring) -> {
              Parameter.Settable parameter = parameter(name, wiring);
              parameters.add(parameter);
              values.put(name, number(parameter, wiring));
            });
    if (!use.notes().isEmpty() && !values.containsKey(Parameter.Action.NOTE.name())) {
      parameters.add(Parameter.Action.NOTE);
    }
    List<Parameter> all = List.copyOf(parameters);
    return plan(outline.name(), new GroupType(use, all, values), outline.fields(), all);
  }

  private Parameter.Settable parameter(String name, GroupUse.Wiring wiring) {
    Literal literal = keys.fields().get(name);
    List<Target> fed = wiring.feeds().stream().map(targets).flatMap(Optional::stream).toList();
    Target first = fed.isEmpty() ? null : fed.get(0);
    Parameter.Settable model = first == null ? infer(wiring, literal) : first.parameter;
    boolean live =
        wiring.shapes().isEmpty()
            && !model.isShape()
            && fed.stream().allMatch(each -> movesWith(model, each.parameter))
            && (wiring.followers().isEmpty()
                || model instanceof Parameter.Numeric
                || model.value() instanceof Boolean);
    // The module has read it already, which may have taken a large file.
    boolean isRead = first != null && Objects.equals(first.literal, literal);
    if (model instanceof Parameter.Numeric numeric && live) {
      Object given =
          literal == null || isRead || literal instanceof Literal.Fields
              ? null
              : keys.read(numeric::read, literal);
      double fallback = fallback(numeric, wiring);
      return new Parameter.Numeric(
              name, numeric.type(), fallback, fallback, null, model.tempo(), model.help())
          .withValue(requireNonNullElse(given, isRead ? numeric.given() : numeric.fallback()));
    } else if (literal instanceof Literal.Fields follow && follow.get(Binder.FROM) != null) {
      if (fed.stream().allMatch(each -> each.parameter instanceof Parameter.Numeric)) {
        keys.refuse(name, "'" + name + "' shapes the group, so it cannot follow another");
      }
      return setting(name, model, model.type(), null, model.fallback(), false);
    }
    return setting(
        name,
        model,
        model.type(),
        isRead ? null : literal,
        isRead && isDefault(wiring, literal) ? model.value() : model.fallback(),
        live);
  }

  /** Whether the use leaves the parameter at the group's default. */
  private static boolean isDefault(GroupUse.Wiring wiring, @Nullable Literal literal) {
    return wiring.fallback().equals(literal);
  }

  /** The group's default if that is a plain number, and else the setting's. */
  private static double fallback(Parameter.Numeric model, GroupUse.Wiring wiring) {
    try {
      return model.number(model.read(wiring.fallback()));
    } catch (BadValue dependsOnTheUse) {
      return model.fallback();
    }
  }

  /** Whether one command can set both. A note's name is another number as a pitch than in hertz. */
  private static boolean movesWith(Parameter.Settable one, Parameter.Settable other) {
    return (one instanceof Parameter.Numeric first && other instanceof Parameter.Numeric second)
        ? (first.type().unit() == Unit.PITCH) == (second.type().unit() == Unit.PITCH)
        : one.getClass() == other.getClass() && !other.isShape();
  }

  /** Without a literal to read, it has the model's value. */
  @SuppressWarnings("unchecked") // the type is the model's
  private <T> Parameter.Setting<T> setting(
      String name,
      Parameter.Settable model,
      Type<T> type,
      @Nullable Literal literal,
      @Nullable Object fallback,
      boolean live) {
    T given =
        literal == null
            ? null
            : keys.read(each -> BeatsReader.readAt(type, each, model.tempo()), literal);
    T value = given == null ? (T) model.value() : given;
    return new Parameter.Setting<>(
        name, type, (T) fallback, value, live, model.tempo(), model.help());
  }

  /**
   * For a parameter that is no setting's whole value, its followers and its default tell the type.
   */
  private Parameter.Settable infer(GroupUse.Wiring wiring, @Nullable Literal literal) {
    String help = "A parameter of the group '" + use.group() + "'.";
    boolean inHertz = false;
    for (Map.Entry<String, GroupUse.Following> follower : wiring.followers().entrySet()) {
      if (targets.apply(follower.getKey()).map(Target::parameter).orElse(null)
          instanceof Parameter.Numeric numeric) {
        if (follower.getValue() == GroupUse.Following.AS_IT_IS) {
          return numeric;
        }
        inHertz |=
            follower.getValue() == GroupUse.Following.MAPPED && numeric.type().unit() == Unit.HERTZ;
      }
    }
    Literal sample =
        Literals.isBlank(wiring.fallback()) && literal != null ? literal : wiring.fallback();
    Optional<Boolean> on = Literals.switchIn(sample);
    if (on.isPresent()) {
      return new Parameter.Setting<>(
          "", Types.SWITCH, on.get(), on.get(), true, Tempo.DEFAULT, help);
    }
    Unit pitches = inHertz ? Unit.HERTZ : Unit.PITCH;
    Unit unit = unitOf(sample, pitches).orElse(null);
    Unit given = literal == null ? null : unitOf(literal, pitches).orElse(null);
    boolean isNumber =
        !wiring.followers().isEmpty()
            || (literal instanceof Literal.Fields follow && follow.get(Binder.FROM) != null)
            || (unit != null && (given != null || literal == null || Formula.isSetting(literal)));
    if (!isNumber) {
      return new Parameter.Setting<>("", ANYTHING, null, null, false, Tempo.DEFAULT, help);
    }
    unit = unit == null || unit == Unit.NONE ? requireNonNullElse(given, Unit.NONE) : unit;
    double fallback = read(sample, unit).orElse(0);
    return new Parameter.Numeric(
        "",
        new NumberType(fader(unit, fallback), unit),
        fallback,
        fallback,
        null,
        Tempo.DEFAULT,
        help);
  }

  /** The unit that a number is written in; empty for anything else. */
  private static Optional<Unit> unitOf(Literal literal, Unit pitches) {
    if (literal instanceof Literal.Text text
        && NoteNames.NOTE.matcher(text.value().strip()).matches()) {
      return Optional.of(read(literal, pitches).isPresent() ? pitches : Unit.PITCH);
    }
    if (literal instanceof Literal.Text text && BeatsReader.unitStart(text) >= 0) {
      Unit unit =
          text.value().startsWith("/", BeatsReader.unitStart(text))
              ? Unit.PER_SECOND
              : Unit.SECONDS;
      return read(literal, unit).isPresent() ? Optional.of(unit) : Optional.empty();
    }
    return Formula.isSetting(literal)
        ? Optional.of(Unit.NONE)
        : UNITS.stream().filter(unit -> read(literal, unit).isPresent()).findFirst();
  }

  private static OptionalDouble read(Literal literal, Unit unit) {
    try {
      return OptionalDouble.of(
          BeatsReader.readAt(new NumberType(Range.ANY, unit), literal, Tempo.DEFAULT));
    } catch (BadValue notANumber) {
      return OptionalDouble.empty();
    }
  }

  /** Any number is allowed, and the fader lies around the default. */
  private static Range fader(Unit unit, double fallback) {
    Range range;
    if (unit == Unit.DECIBELS) {
      return Range.GAIN;
    } else if (unit == Unit.PITCH) {
      range = Range.linear(0, 127);
    } else if (fallback > 0 && Set.of(Unit.HERTZ, Unit.SECONDS, Unit.PER_SECOND).contains(unit)) {
      range = Range.log(fallback / 8, fallback * 8);
    } else {
      range =
          Range.linear(
              Math.min(0, 2 * fallback), Math.abs(fallback) <= 1 ? 1 : 2 * Math.abs(fallback));
    }
    return range.allowing(Range.ANY.min(), Range.ANY.max());
  }

  /** What formulas and followers get of the parameter at the start. */
  private double number(Parameter.Settable parameter, GroupUse.Wiring wiring) {
    Object value = parameter.write(parameter.value());
    value = value instanceof List<?> list && list.size() == 1 ? list.get(0) : value;
    if (value instanceof Number number) {
      return number.doubleValue();
    } else if (value instanceof Boolean on) {
      return on ? 1 : 0;
    } else if (!wiring.followers().isEmpty()) {
      keys.refuse(
          parameter.name(),
          "'" + parameter.name() + "' is followed in the group, so it must be a number");
    }
    return 0;
  }
}
