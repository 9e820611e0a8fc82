package cellophone.control;

import cellophone.api.BadValue;
import cellophone.api.Literal;
import cellophone.api.Names;
import cellophone.api.NumberType;
import cellophone.api.Range;
import cellophone.api.Type;
import cellophone.api.Unit;
import cellophone.engine.Command;
import cellophone.engine.Engine;
import cellophone.patch.Catalog;
import cellophone.patch.Form;
import cellophone.patch.FormModule;
import cellophone.patch.FormPlayer;
import cellophone.patch.FormPosition;
import cellophone.patch.GridTime;
import cellophone.patch.Length;
import cellophone.patch.ModulePlan;
import cellophone.patch.Parameter;
import cellophone.patch.Patch;
import cellophone.patch.SectionLength;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/**
 * {@link Form#SECTION} and {@link Form#REMAINING}. Clients see them as parameters of the master,
 * but their values are where the {@link FormPlayer} has got to, and setting one is an action of it.
 */
public final class FormControls {
  /** The seconds that remain of a section which does not end. */
  private static final double NO_END = -1;

  private FormControls() {}

  /** None for a patch without a form. */
  static List<AddressSpace.ParameterAddress> addresses(Patch patch) {
    Form form = patch.automation().form();
    if (form.isEmpty()) {
      return List.of();
    }
    double longest =
        form.parts().stream()
            .filter(part -> !part.lasts().isForever())
            .mapToDouble(part -> part.lasts().longestSeconds(patch.audio().tempo()))
            .max()
            .orElse(60);
    String first = form.parts().get(0).name();
    return List.of(
        address(
            patch,
            new Parameter.Setting<>(
                "section",
                new SectionType(form),
                first,
                first,
                true,
                patch.audio().tempo(),
                "The section of the form that is playing. Setting it jumps there.")),
        address(
            patch,
            new Parameter.Numeric(
                "remaining",
                new NumberType(
                    Range.linear(0, Math.min(1e8, Math.ceil(longest))).allowing(NO_END, 1e8),
                    Unit.SECONDS),
                0.0,
                0.0,
                null,
                patch.audio().tempo(),
                "What is left of the section. 0 goes on to the next, and -1 stays in it.")));
  }

  private static AddressSpace.ParameterAddress address(Patch patch, Parameter parameter) {
    ModulePlan master = patch.module(Catalog.MASTER);
    String key = AddressSpace.ofMaster(parameter.name());
    return new AddressSpace.ParameterAddress(key, key, key, master, parameter);
  }

  /** What a message to one of the two does. */
  static Command command(
      Patch patch, AddressSpace.ParameterAddress target, AddressForm form, Message message)
      throws BadMessage {
    if (form == AddressForm.RAMP || form == AddressForm.FOLLOW) {
      throw message.refuse("the form can neither ramp nor follow");
    }
    try {
      Literal value = form.literal((Parameter.Settable) target.parameter(), message);
      if (target.key().equals(Form.SECTION)) {
        return action(
            patch, FormModule.JUMP, (double) patch.automation().form().read(value).id(), 0, 0);
      } else if (value instanceof Literal.Text text
          && Names.canonical(text.value()).matches(SectionLength.FOREVER + "|-[0.]*[1-9].*")) {
        return action(patch, FormModule.END_IN, NO_END, 0);
      }
      Length left = Length.TYPE.read(value);
      return action(
          patch,
          FormModule.END_IN,
          SectionLength.Measure.amount(left),
          SectionLength.Measure.of(left).code());
    } catch (BadValue e) {
      throw message.refuse(e.why());
    }
  }

  /**
   * Like {@link Command#heldFor}. A jump is not held but told the time, since its section must be
   * fired ahead of that.
   */
  static Command heldFor(Command command, GridTime time) {
    if (!(command.change() instanceof Command.RunAction action)
        || !command.module().key().equals(FormModule.KEY)
        || !command.parameter().equals(FormModule.JUMP)) {
      return command.heldFor(time);
    }
    double[] arguments = action.arguments().clone();
    if (time instanceof GridTime.At at) {
      arguments[2] = at.beat();
    } else {
      arguments[1] =
          (time == GridTime.Next.BAR ? SectionLength.Measure.BARS : SectionLength.Measure.BEATS)
              .code();
    }
    return new Command(command.module(), command.parameter(), new Command.RunAction(arguments));
  }

  static Command action(Patch patch, String name, double... arguments) {
    return new Command(patch.module(FormModule.KEY), name, new Command.RunAction(arguments));
  }

  /** The value of one of the two. The seconds are whole, so that a subscriber gets one a second. */
  static Object value(Engine engine, AddressSpace.ParameterAddress target) {
    Optional<FormPosition> position = position(engine);
    if (target.key().equals(Form.SECTION)) {
      return section(engine).orElse("");
    }
    double seconds = position.map(each -> seconds(each, engine)).orElse(0.0);
    return Double.isFinite(seconds) ? Math.rint(seconds) : NO_END;
  }

  /** Adds the form's figures to those of {@code /server/status}. */
  static void report(Engine engine, Patch patch, Map<String, Object> status) {
    Optional<FormPosition> position = position(engine);
    status.put("sections", patch.automation().form().names());
    status.put("section", section(engine).orElse(""));
    status.put(
        "remaining",
        position
            .map(each -> Math.rint(10 * seconds(each, engine)) / 10)
            .filter(Double::isFinite)
            .orElse(NO_END));
  }

  /** The name of the section that is playing. */
  public static Optional<String> section(Engine engine) {
    return position(engine).map(each -> each.at(engine.time()).name());
  }

  /** Whether the section that is playing is meant to be silent. */
  public static boolean isSilent(Engine engine) {
    return position(engine).map(each -> each.at(engine.time()).silent()).orElse(false);
  }

  private static double seconds(FormPosition position, Engine engine) {
    return position.remaining(engine.time()) / engine.patch().audio().rate();
  }

  private static Optional<FormPosition> position(Engine engine) {
    ModulePlan plan = engine.patch().placement().modules().get(FormModule.KEY);
    return plan != null && engine.processor(plan) instanceof FormPlayer player
        ? Optional.ofNullable(player.position())
        : Optional.empty();
  }

  /** A choice among the sections, which keep the spelling of the patch. */
  private record SectionType(Form form) implements Type<String> {
    @Override
    public String read(Literal literal) throws BadValue {
      return form.read(literal).name();
    }

    @Override
    public Object write(String name) {
      return name;
    }

    @Override
    public String expects() {
      return "one of " + String.join(", ", options());
    }

    @Override
    public List<String> options() {
      return form.names();
    }

    @Override
    public Map<String, Object> schema() {
      return Map.of("enum", options());
    }
  }
}
