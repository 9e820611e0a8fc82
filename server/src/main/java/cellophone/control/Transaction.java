package cellophone.control;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import cellophone.api.Argument;
import cellophone.api.BadValue;
import cellophone.api.Literal;
import cellophone.api.Names;
import cellophone.api.Type;
import cellophone.api.Types;
import cellophone.engine.Command;
import cellophone.engine.MasterBus;
import cellophone.patch.BadPatch;
import cellophone.patch.Catalog;
import cellophone.patch.Literals;
import cellophone.patch.MessageSpec;
import cellophone.patch.ModuleReference;
import cellophone.patch.Parameter;
import cellophone.patch.Scene;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * What some messages would do. Nothing happens until the {@link Controller} takes the whole of it.
 */
final class Transaction {
  private static final Type<String> SCENE_NAME =
      Types.checked(
          Types.text("a scene's name"),
          name -> name.length() <= 64,
          "a scene's name has at most 64 characters");

  /** A parameter whose value is to be reported. */
  record Question(AddressSpace.ParameterAddress target, AddressForm form) {}

  /**
   * A value that is set at once.
   *
   * @param command its place among the commands; -1 for a shape
   * @param asSent whether it is what the sender asked for, not clamped or rounded
   */
  record Assignment(
      AddressSpace.ParameterAddress target,
      AddressForm form,
      Object value,
      int command,
      boolean asSent) {}

  /** The messages that do more than ask, by our own addresses. */
  final List<Message> deeds = new ArrayList<>();

  final List<Command> commands = new ArrayList<>();
  final List<Question> questions = new ArrayList<>();
  final List<Assignment> assignments = new ArrayList<>();
  final List<String> stores = new ArrayList<>();
  Optional<String> recalled = Optional.empty();
  boolean reloads;
  private final SceneStore scenes;
  private AddressSpace addresses;

  Transaction(AddressSpace addresses, SceneStore scenes) {
    this.addresses = addresses;
    this.scenes = scenes;
  }

  /** With the changes of shape so far. */
  AddressSpace addresses() {
    return addresses;
  }

  void add(Message message) throws BadMessage {
    String key = AddressSpace.canonical(message.address());
    if (!addresses.aliases().has(key)) {
      addOwn(key, message);
      return;
    }
    for (Message ours : addresses.aliases().translate(key, message)) {
      addOwn(ours);
    }
  }

  void addOwn(Message message) throws BadMessage {
    addOwn(AddressSpace.canonical(message.address()), message);
  }

  /** A pattern takes effect wherever it can, and is refused only if that is nowhere. */
  private void addOwn(String key, Message message) throws BadMessage {
    if (key.equals(MessageSpec.SCENE) || key.equals(SceneStore.STORE)) {
      addScene(key.equals(SceneStore.STORE), message);
      deeds.add(message);
      return;
    }
    AddressForm form = addresses.parameter(key) == null ? AddressForm.of(key) : AddressForm.PLAIN;
    List<AddressSpace.ParameterAddress> leaves = addresses.find(form.strip(key));
    if (leaves.isEmpty()) {
      throw message.refuse(addresses.explainUnknown(form.strip(key)));
    }
    List<AddressSpace.ParameterAddress> valued =
        leaves.stream().filter(target -> form.reports(target.parameter())).toList();
    if (message.arguments().isEmpty() && !valued.isEmpty()) {
      valued.forEach(target -> questions.add(new Question(target, form)));
      return;
    }
    List<BadMessage> refusals = new ArrayList<>();
    for (AddressSpace.ParameterAddress found : leaves) {
      try {
        change(requireNonNullElse(addresses.parameter(found.key()), found), form, message);
      } catch (BadMessage e) {
        refusals.add(e);
      }
    }
    if (refusals.size() == leaves.size()) {
      throw refusals.get(0);
    }
    deeds.add(message);
  }

  private void addScene(boolean storing, Message message) throws BadMessage {
    int given = message.arguments().size();
    if (given == 0 || given > (storing ? 1 : 2)) {
      throw message.refuse(
          storing
              ? "expected a name for the scene"
              : "expected a scene, and perhaps the seconds to morph over");
    }
    String name = message.read(0, SCENE_NAME);
    if (storing && !scenes.hasRoomFor(name)) {
      throw message.refuse("there are already 256 stored scenes, which is the limit");
    } else if (storing) {
      stores.add(name);
      return;
    }
    Scene scene =
        scenes
            .find(addresses.patch(), name)
            .orElseThrow(
                () ->
                    message.refuse(
                        "there is no scene '"
                            + name
                            + "'"
                            + Names.suggest(name, scenes.names(addresses.patch()))));
    long samples =
        given == 1 ? 0 : addresses.patch().audio().samples(message.read(1, MessageSpec.TIME));
    scene
        .values()
        .forEach((address, value) -> recall(addresses.parameter(address), value, samples));
    recalled = Optional.of(scene.name());
  }

  /** Numbers morph, and all else changes at the start. */
  private void recall(AddressSpace.@Nullable ParameterAddress target, Literal value, long samples) {
    try {
      if (target == null) {
        return;
      } else if (target.parameter() instanceof Parameter.Numeric numeric
          && value instanceof Literal.Fields) {
        if (!Literals.toPlain(value)
            .equals(
                Literals.toPlain(
                    addresses.patch().literal(target.module().key(), numeric.name())))) {
          addresses =
              new AddressSpace(
                  addresses.patch().edit(target.module().key(), numeric.name(), value));
        }
        command(target, new Command.ResumeFollowing(samples));
      } else if (target.parameter() instanceof Parameter.Numeric numeric && samples > 0) {
        command(target, new Command.SetNumber(numeric.type().read(value), samples));
      } else if (target.parameter() instanceof Parameter.Settable settable) {
        assign(target, settable, AddressForm.PLAIN, value, written -> false);
      } else if (target.parameter() instanceof Parameter.Trigger && Types.SWITCH.read(value)) {
        fire(target);
      }
    } catch (BadValue | BadPatch unfit) {
      // It was stored for another shape of the patch. The rest of the scene still holds.
    }
  }

  private void fire(AddressSpace.ParameterAddress target) {
    if (target.key().equals("/" + Catalog.MASTER + "/" + MasterBus.RELOAD)) {
      reloads = true;
    } else {
      command(target, new Command.FireTrigger());
    }
  }

  private void change(AddressSpace.ParameterAddress target, AddressForm form, Message message)
      throws BadMessage {
    Parameter parameter = target.parameter();
    if (form == AddressForm.RAMP || form == AddressForm.FOLLOW) {
      if (!(parameter instanceof Parameter.Numeric numeric)) {
        throw message.refuse("only a live number can ramp or follow");
      }
      steer(target, numeric, form, message);
    } else if (parameter instanceof Parameter.Settable settable) {
      set(target, settable, form, message);
    } else if (parameter instanceof Parameter.Action action) {
      command(target, new Command.RunAction(arguments(action, form, message)));
    } else if (message.fires()) {
      fire(target);
    }
  }

  private void steer(
      AddressSpace.ParameterAddress target,
      Parameter.Numeric numeric,
      AddressForm form,
      Message message)
      throws BadMessage {
    if (form == AddressForm.FOLLOW) {
      if (!target.module().isFollowing(numeric.name())) {
        throw message.refuse("the patch gives it nothing to follow");
      } else if (message.fires()) {
        command(target, new Command.ResumeFollowing(0));
      }
    } else if (message.arguments().size() != 2) {
      throw message.refuse("expected a value and the seconds to reach it in");
    } else {
      long samples = addresses.patch().audio().samples(message.read(1, MessageSpec.TIME));
      command(target, new Command.SetNumber(message.read(0, numeric.type()), samples));
    }
  }

  private void set(
      AddressSpace.ParameterAddress target,
      Parameter.Settable parameter,
      AddressForm form,
      Message message)
      throws BadMessage {
    try {
      assign(
          target,
          parameter,
          form,
          form.value(parameter, message),
          written -> form == AddressForm.NORM || isAsSent(written, message));
    } catch (BadValue e) {
      throw message.refuse(e.why());
    } catch (BadPatch e) {
      throw message.refuse(e.why());
    }
  }

  private void assign(
      AddressSpace.ParameterAddress target,
      Parameter.Settable parameter,
      AddressForm form,
      Literal literal,
      Predicate<Object> asSent)
      throws BadValue, BadPatch {
    Object value = requireNonNull(parameter.type().read(literal));
    int command = -1;
    if (!Objects.equals(parameter.shaping(value), parameter.shaping(parameter.value()))) {
      addresses =
          new AddressSpace(
              addresses.patch().edit(target.module().key(), parameter.name(), literal));
    } else if (!parameter.isShape()) {
      command = commands.size();
      command(
          target,
          parameter instanceof Parameter.Numeric
              ? new Command.SetNumber((Double) value, 0)
              : new Command.SetSetting(value));
    }
    assignments.add(
        new Assignment(
            target, form, value, command, asSent.test(requireNonNull(parameter.write(value)))));
  }

  private static boolean isAsSent(@Nullable Object written, Message message) {
    return !(written instanceof Number got)
        || (message.arguments().get(0) instanceof Number sent
            && sent.floatValue() == got.floatValue());
  }

  private static double[] arguments(Parameter.Action action, AddressForm form, Message message)
      throws BadMessage {
    Message flat = message.flattened();
    int given = flat.arguments().size();
    int declared = action.arguments().size();
    double[] values = new double[Math.max(given, declared)];
    for (int i = 0; i < values.length; i++) {
      Argument argument = action.arguments().get(Math.min(i, declared - 1));
      if ((i >= declared && !argument.repeats()) || (i >= given && argument.fallback().isEmpty())) {
        throw message.refuse("expected " + ModuleReference.usage(action));
      }
      values[i] = i < given ? form.argument(argument, flat, i) : argument.fallback().orElseThrow();
    }
    return values;
  }

  private void command(AddressSpace.ParameterAddress target, Command.Change change) {
    commands.add(new Command(target.module(), target.parameter().name(), change));
  }
}
