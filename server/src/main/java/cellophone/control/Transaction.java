package cellophone.control;

import static java.util.Objects.requireNonNullElse;

import cellophone.api.BadValue;
import cellophone.api.Beats;
import cellophone.api.Literal;
import cellophone.api.Names;
import cellophone.api.Tempo;
import cellophone.api.Type;
import cellophone.api.Types;
import cellophone.builtin.TuioProfile;
import cellophone.engine.Command;
import cellophone.engine.MasterBus;
import cellophone.patch.AddressPattern;
import cellophone.patch.BadPatch;
import cellophone.patch.Catalog;
import cellophone.patch.Length;
import cellophone.patch.Parameter;
import cellophone.patch.PatchSource;
import cellophone.patch.Scene;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * What some messages would do, checked against one patch. Nothing happens until the {@link
 * Committer} takes the whole of it. For one thread.
 */
final class Transaction {
  private static final Type<String> SCENE_NAME =
      Types.checked(
          Types.text("a scene's name"),
          name -> name.length() <= SceneStore.MAX_NAME,
          "a scene's name has at most 64 characters");

  /** A parameter whose value is to be reported. */
  record Question(AddressSpace.ParameterAddress target, AddressForm form) {}

  /**
   * A value that is set at once, not ramped to.
   *
   * @param command its index among the commands, or {@link #NO_COMMAND} for a shape
   * @param asSent whether it is what the sender asked for, not clamped or rounded
   */
  record Assignment(
      AddressSpace.ParameterAddress target,
      AddressForm form,
      Object value,
      int command,
      boolean asSent) {
    static final int NO_COMMAND = -1;
  }

  /** The messages that do more than ask, with aliases translated. */
  final List<Message> changes = new ArrayList<>();

  final List<Command> commands = new ArrayList<>();
  final List<Question> questions = new ArrayList<>();
  final List<Assignment> assignments = new ArrayList<>();

  /** The messages whose address reaches nothing. They are passed over. */
  final List<Message> unknown = new ArrayList<>();

  /** The names under which scenes are to be stored. */
  final List<String> stores = new ArrayList<>();

  /**
   * The values that scenes have for modules which are left out, by canonical address or pattern.
   */
  final Map<String, Literal> deferred = new LinkedHashMap<>();

  @Nullable SceneRecall recall;
  boolean reloads;
  private final AddressSpace base;
  private final SceneStore scenes;
  private final boolean mayEdit;
  private AddressSpace addresses;
  private boolean incomplete;

  /**
   * @param mayEdit whether it may edit the patch, which is slow. If not, the first message that
   *     needs an edit leaves it {@linkplain #isIncomplete incomplete}
   */
  Transaction(AddressSpace base, SceneStore scenes, boolean mayEdit) {
    this.base = base;
    this.scenes = scenes;
    this.mayEdit = mayEdit;
    addresses = base;
  }

  /** The addresses of the patch that it began with. */
  AddressSpace base() {
    return base;
  }

  /** The addresses of that patch with this transaction's edits. */
  AddressSpace addresses() {
    return addresses;
  }

  boolean reshapes() {
    return !addresses.equals(base);
  }

  /** Whether it stopped at an edit that it may not make, and must be thrown away. */
  boolean isIncomplete() {
    return incomplete;
  }

  void addAll(List<Message> messages) throws BadMessage {
    for (Message own : addresses.aliases().translate(messages)) {
      addUnaliased(own);
      if (incomplete) {
        return;
      }
    }
  }

  /** Says why the address of one of the {@link #unknown} messages reaches nothing. */
  BadMessage refuseUnknown(Message message) {
    String key = AddressSpace.canonical(message.address());
    return message.refuse(
        TuioProfile.at(key).isPresent()
            ? "this is TUIO; add a module of type 'tuio' to take it"
            : addresses.explainUnknown(AddressForm.of(key).strip(key)));
  }

  /** A pattern takes effect wherever it can, and is refused only if that is nowhere. */
  void addUnaliased(Message message) throws BadMessage {
    String key = AddressSpace.canonical(message.address());
    if (SceneStore.isSceneAddress(key)) {
      if (key.equals(SceneStore.STORE)) {
        addStore(message);
      } else {
        addRecall(message.withUnitsJoined());
      }
      changes.add(message);
      return;
    }
    AddressForm form = addresses.isParameter(key) ? AddressForm.PLAIN : AddressForm.of(key);
    List<AddressSpace.ParameterAddress> targets = addresses.find(form.strip(key));
    if (targets.isEmpty()) {
      unknown.add(message);
      return;
    } else if (message.arguments().isEmpty() && addQuestions(targets, form)) {
      return;
    }
    if (targets.size() > 1 && !AddressPattern.isPattern(key)) {
      editCopies(targets, form, message);
    }
    List<BadMessage> refusals = new ArrayList<>();
    for (AddressSpace.ParameterAddress found : targets) {
      try {
        // The target before this one may have edited the patch.
        change(
            requireNonNullElse(addresses.parameter(found.key()), found),
            form,
            message.withUnitsJoined());
      } catch (BadMessage e) {
        refusals.add(e);
      }
    }
    if (refusals.size() == targets.size()) {
      throw refusals.get(0);
    }
    changes.add(message);
  }

  /** A shape changes in all copies or in none, and the patch is read once for all. */
  private void editCopies(
      List<AddressSpace.ParameterAddress> copies, AddressForm form, Message message)
      throws BadMessage {
    try {
      edit(ShapeEdits.ofMessage(addresses.patch(), copies, form, message));
    } catch (BadValue e) {
      throw message.refuse(e.why());
    } catch (BadPatch e) {
      throw message.refuse(addresses.explainRefusedEdit(e));
    }
  }

  /** Returns whether any of the targets has a value to report. */
  private boolean addQuestions(List<AddressSpace.ParameterAddress> targets, AddressForm form) {
    int before = questions.size();
    targets.stream()
        .filter(target -> form.reports(target.parameter()))
        .forEach(target -> questions.add(new Question(target, form)));
    return questions.size() > before;
  }

  private void addStore(Message message) throws BadMessage {
    if (message.arguments().size() != 1) {
      throw message.refuse("expected a name for the scene");
    }
    String name = message.read(0, SCENE_NAME);
    if (!scenes.hasRoomFor(name)) {
      throw message.refuse("there are already 256 stored scenes, which is the limit");
    }
    stores.add(name);
  }

  private void addRecall(Message message) throws BadMessage {
    int given = message.arguments().size();
    if (given == 0 || given > 2) {
      throw message.refuse("expected a scene, and perhaps the seconds to morph over");
    }
    String name = message.read(0, SCENE_NAME);
    Scene scene = scenes.find(addresses.patch(), name).orElse(null);
    if (scene == null) {
      throw message.refuse(
          "there is no scene '"
              + name
              + "'"
              + Names.suggest(name, scenes.names(addresses.patch())));
    }
    recall = addValues(scene, given == 1 ? Length.ZERO : message.length(1));
  }

  /** Sets those of the scene's values that fit, and says which did not. */
  SceneRecall addValues(Scene scene, Length over) {
    SceneRecall recalled = new SceneRecall(scene.name());
    Map<String, Literal> values = scene.expanded(addresses.patch()).values();
    try {
      edit(ShapeEdits.ofScene(addresses, values));
    } catch (BadValue | BadPatch triedOneByOneNext) {
      // That also finds which of them does not fit.
    }
    if (!addresses.patch().omissions().isEmpty()) {
      defer(scene);
    }
    for (Map.Entry<String, Literal> value : values.entrySet()) {
      if (addresses.isLeftOut(value.getKey())) {
        continue;
      }
      AddressSpace.ParameterAddress target = addresses.parameter(value.getKey());
      try {
        if (target == null) {
          recalled.skip(value.getKey(), addresses.explainUnknown(value.getKey()));
        } else {
          recallValue(target, value.getValue(), over);
        }
      } catch (BadValue e) {
        recalled.skip(value.getKey(), e.why());
      } catch (BadPatch e) {
        recalled.skip(value.getKey(), addresses.explainRefusedEdit(e));
      }
    }
    return recalled;
  }

  /** What a pattern matches in a module that is left out is known only once that is back. */
  private void defer(Scene scene) {
    scene
        .values()
        .forEach(
            (key, value) -> {
              for (String address :
                  AddressPattern.isPattern(key)
                      ? List.of(key)
                      : addresses.patch().composition().expand(key)) {
                if (addresses.mayBeLeftOut(address)) {
                  deferred.remove(address);
                  deferred.put(address, value);
                }
              }
            });
  }

  /** Numbers morph over that time, and all else changes at the start. */
  private void recallValue(AddressSpace.ParameterAddress target, Literal value, Length over)
      throws BadValue, BadPatch {
    Parameter parameter = target.parameter();
    if (parameter instanceof Parameter.Numeric && value instanceof Literal.Fields) {
      // A mapping says what the number is to follow.
      if (ShapeEdits.followsOther(addresses.patch(), target, value)) {
        edit(target, value);
      }
      command(target, new Command.ResumeFollowing(over.samples(tempo()), over.beats()));
    } else if (parameter instanceof Parameter.Numeric numeric && over.samples(tempo()) > 0) {
      move(target, numeric.read(value), over);
    } else if (parameter instanceof Parameter.Settable settable) {
      assign(target, AddressForm.PLAIN, set(target, settable, value), false);
    } else if (!(parameter instanceof Parameter.Trigger)) {
      throw new BadValue("it takes a message, not a value", value);
    } else if (Types.SWITCH.read(value)) {
      fire(target);
    }
  }

  private void change(AddressSpace.ParameterAddress target, AddressForm form, Message message)
      throws BadMessage {
    Parameter parameter = target.parameter();
    if (form == AddressForm.RAMP || form == AddressForm.FOLLOW) {
      if (!(parameter instanceof Parameter.Numeric numeric)) {
        throw message.refuse("only a live number can ramp or follow");
      } else if (form == AddressForm.RAMP) {
        ramp(target, numeric, message);
      } else {
        follow(target, message);
      }
    } else if (parameter instanceof Parameter.Settable settable) {
      set(target, settable, form, message);
    } else if (parameter instanceof Parameter.Action action) {
      command(target, new Command.RunAction(form.arguments(action, message)));
    } else if (message.fires()) {
      fire(target);
    }
  }

  private void ramp(
      AddressSpace.ParameterAddress target, Parameter.Numeric numeric, Message message)
      throws BadMessage {
    if (message.arguments().size() != 2) {
      throw message.refuse("expected a value and the seconds to reach it in");
    }
    Length over = message.length(1);
    move(target, message.value(0, numeric), over);
  }

  /** Takes a Double or {@link Beats}, and returns the index of the command. */
  private int move(AddressSpace.ParameterAddress target, Object value, Length over) {
    return command(
        target,
        new Command.SetNumber(
            ((Parameter.Numeric) target.parameter()).number(value),
            over.samples(tempo()),
            value instanceof Beats beats ? beats : null,
            over.beats()));
  }

  private Tempo tempo() {
    return addresses.patch().audio().tempo();
  }

  private void follow(AddressSpace.ParameterAddress target, Message message) throws BadMessage {
    if (!target.module().isFollowing(target.parameter().name())) {
      throw message.refuse("the patch gives it nothing to follow");
    } else if (message.fires()) {
      command(target, new Command.ResumeFollowing(0, null));
    }
  }

  private void fire(AddressSpace.ParameterAddress target) {
    if (target.module().key().equals(Catalog.MASTER)
        && target.parameter().name().equals(MasterBus.RELOAD)) {
      reloads = true;
    } else {
      command(target, new Command.FireTrigger());
    }
  }

  /** A value as its type has read it, and the index of the command that sets it. */
  private record Setting(Object value, int command) {}

  private void set(
      AddressSpace.ParameterAddress target,
      Parameter.Settable parameter,
      AddressForm form,
      Message message)
      throws BadMessage {
    try {
      Setting setting =
          parameter instanceof Parameter.Numeric numeric
              ? setNumber(target, form.number(numeric, message))
              : set(target, parameter, form.literal(parameter, message));
      assign(
          target,
          form,
          setting,
          form == AddressForm.NORM || isAsSent(parameter.write(setting.value), message));
    } catch (BadValue e) {
      throw message.refuse(e.why());
    } catch (BadPatch e) {
      throw message.refuse(addresses.explainRefusedEdit(e));
    }
  }

  private Setting setNumber(AddressSpace.ParameterAddress target, Object value) {
    return new Setting(value, move(target, value, Length.ZERO));
  }

  private Setting set(
      AddressSpace.ParameterAddress target, Parameter.Settable parameter, Literal literal)
      throws BadValue, BadPatch {
    Object value = parameter.read(literal);
    if (parameter instanceof Parameter.Numeric) {
      return setNumber(target, value);
    } else if (ShapeEdits.reshapes(parameter, value)) {
      edit(target, literal);
    } else if (!parameter.isShape()) {
      return new Setting(value, command(target, new Command.SetSetting(value)));
    }
    return new Setting(value, Assignment.NO_COMMAND);
  }

  private void assign(
      AddressSpace.ParameterAddress target, AddressForm form, Setting setting, boolean asSent) {
    assignments.add(new Assignment(target, form, setting.value, setting.command, asSent));
  }

  private static boolean isAsSent(@Nullable Object written, Message message) {
    return !(written instanceof Number got)
        || (message.arguments().get(0) instanceof Number sent
            && sent.floatValue() == got.floatValue());
  }

  private void edit(AddressSpace.ParameterAddress target, Literal value) throws BadPatch {
    edit(
        List.of(addresses.patch().editOf(target.module().key(), target.parameter().name(), value)));
  }

  private void edit(List<PatchSource.Edit> edits) throws BadPatch {
    if (!edits.isEmpty() && mayEdit) {
      addresses = new AddressSpace(addresses.patch().edit(edits));
    }
    incomplete |= !edits.isEmpty() && !mayEdit;
  }

  /** Returns the index of the command. */
  private int command(AddressSpace.ParameterAddress target, Command.Change change) {
    commands.add(new Command(target.module(), target.parameter().name(), change));
    int index = commands.size() - 1;
    addresses.fedBy(target).forEach(fed -> passOn(target, change, fed));
    return index;
  }

  /** Gives a setting inside a group the change to the group's parameter that feeds it. */
  private void passOn(
      AddressSpace.ParameterAddress source,
      Command.Change change,
      AddressSpace.ParameterAddress fed) {
    if (change instanceof Command.SetNumber set && set.samples() == 0) {
      assign(
          fed,
          AddressForm.PLAIN,
          setNumber(
              fed,
              set.beats() != null
                      && ((Parameter.Numeric) fed.parameter()).type().unit().takesBeats()
                  ? set.beats()
                  : (Object) set.value()),
          false);
    } else if (change instanceof Command.SetSetting set) {
      // As with a pattern, the value takes effect wherever it can.
      Object value =
          ShapeEdits.convert(
              set.value(),
              (Parameter.Settable) source.parameter(),
              (Parameter.Settable) fed.parameter());
      if (value != null) {
        int index = command(fed, new Command.SetSetting(value));
        assign(fed, AddressForm.PLAIN, new Setting(value, index), false);
      }
    } else {
      command(fed, change);
    }
  }
}
