package cellophone.control;

import static java.util.Objects.requireNonNullElse;

import cellophone.api.BadValue;
import cellophone.api.Literal;
import cellophone.builtin.TuioProfile;
import cellophone.engine.Command;
import cellophone.engine.MasterBus;
import cellophone.patch.AddressPattern;
import cellophone.patch.BadPatch;
import cellophone.patch.Catalog;
import cellophone.patch.Form;
import cellophone.patch.GridTime;
import cellophone.patch.Length;
import cellophone.patch.Parameter;
import cellophone.patch.Patch;
import cellophone.patch.PatchSource;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * What some messages would do, checked against one patch. Nothing happens until the {@link
 * Committer} takes the whole of it. For one thread.
 */
final class Transaction {

  /** A parameter whose value is to be reported. */
  record Question(AddressSpace.ParameterAddress target, AddressForm form) {}

  /** The messages that do more than ask, with aliases translated. */
  final List<Message> changes = new ArrayList<>();

  final CommandList list = new CommandList(this::addresses);
  final SceneMessages scenes;
  final List<Question> questions = new ArrayList<>();

  /** The messages whose address reaches nothing. They are passed over. */
  final List<Message> unknown = new ArrayList<>();

  boolean reloads;

  /** The beat or bar that the last of the held messages waits for. */
  GridTime.@Nullable Next on;

  private final AddressSpace base;

  private final boolean mayEdit;
  private AddressSpace addresses;
  private boolean incomplete;

  /**
   * @param mayEdit whether it may edit the patch, which is slow. If not, the first message that
   *     needs an edit leaves it {@linkplain #isIncomplete incomplete}
   */
  Transaction(AddressSpace base, SceneStore store, boolean mayEdit) {
    this.base = base;
    scenes = new SceneMessages(this, store);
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
    if (key.equals(GridTime.Next.ADDRESS)) {
      addHeld(message);
      return;
    } else if (SceneStore.isSceneAddress(key)) {
      scenes.add(key, message);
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

  private void addHeld(Message message) throws BadMessage {
    Message held = message.held();
    GridTime.Next next = message.read(0, GridTime.Next.TYPE);
    int before = changes.size();
    list.holdFor(next);
    for (Message own : addresses.aliases().translate(List.of(held))) {
      if (AddressSpace.canonical(own.address()).equals(GridTime.Next.ADDRESS)) {
        throw message.refuse("a message can wait only once");
      }
      int atOnce = countActingAtOnce();
      addUnaliased(own);
      if (countActingAtOnce() > atOnce) {
        throw own.refuse("only a change to the piece can wait for a beat or a bar");
      }
    }
    list.holdFor(null);
    changes.subList(before, changes.size()).replaceAll(each -> each.heldFor(next));
    on = next;
  }

  /** What is asked for that is no command, and so has no sample. */
  private int countActingAtOnce() {
    return scenes.forgets.size() + scenes.stores.size() + questions.size() + (reloads ? 1 : 0);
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

  private void change(AddressSpace.ParameterAddress target, AddressForm form, Message message)
      throws BadMessage {
    Parameter parameter = target.parameter();
    if (Form.isAddress(target.key())) {
      list.add(FormControls.command(addresses.patch(), target, form, message));
    } else if (form == AddressForm.RAMP || form == AddressForm.FOLLOW) {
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
      list.add(target, new Command.RunAction(form.arguments(action, message)));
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
    list.move(target, message.value(0, numeric), over);
  }

  private void follow(AddressSpace.ParameterAddress target, Message message) throws BadMessage {
    if (!target.module().isFollowing(target.parameter().name())) {
      throw message.refuse("the patch gives it nothing to follow");
    } else if (message.fires()) {
      list.resumeFollowing(target, Length.ZERO);
    }
  }

  void fire(AddressSpace.ParameterAddress target) {
    if (target.module().key().equals(Catalog.MASTER)
        && target.parameter().name().equals(MasterBus.RELOAD)) {
      reloads = true;
    } else {
      list.add(target, new Command.FireTrigger());
    }
  }

  private void set(
      AddressSpace.ParameterAddress target,
      Parameter.Settable parameter,
      AddressForm form,
      Message message)
      throws BadMessage {
    try {
      if (parameter instanceof Parameter.Numeric numeric) {
        Object value = form.number(numeric, message);
        assign(target, form, value, list.set(target, value), message);
      } else {
        set(target, parameter, form, form.literal(parameter, message), message);
      }
    } catch (BadValue e) {
      throw message.refuse(e.why());
    } catch (BadPatch e) {
      throw message.refuse(addresses.explainRefusedEdit(e));
    }
  }

  /** The message is null for the value of a scene. */
  void set(
      AddressSpace.ParameterAddress target,
      Parameter.Settable parameter,
      AddressForm form,
      Literal literal,
      @Nullable Message message)
      throws BadValue, BadPatch {
    Object value = parameter.read(literal);
    boolean reshapes =
        parameter instanceof Parameter.Setting<?> && ShapeEdits.reshapes(parameter, value);
    if (reshapes) {
      edit(target, literal);
    }
    int command =
        reshapes || parameter.isShape()
            ? CommandList.Assignment.NO_COMMAND
            : list.set(target, value);
    assign(target, form, value, command, message);
  }

  private void assign(
      AddressSpace.ParameterAddress target,
      AddressForm form,
      Object value,
      int command,
      @Nullable Message message) {
    Object written = ((Parameter.Settable) target.parameter()).write(value);
    boolean asSent = message != null && (form == AddressForm.NORM || isAsSent(written, message));
    list.assignments.add(new CommandList.Assignment(target, form, value, command, asSent));
  }

  private static boolean isAsSent(@Nullable Object written, Message message) {
    return !(written instanceof Number got)
        || (message.arguments().get(0) instanceof Number sent
            && sent.floatValue() == got.floatValue());
  }

  void edit(AddressSpace.ParameterAddress target, Literal value) throws BadPatch {
    edit(
        List.of(addresses.patch().editOf(target.module().key(), target.parameter().name(), value)));
  }

  void edit(List<PatchSource.Edit> edits) throws BadPatch {
    if (!edits.isEmpty() && askToEdit()) {
      addresses = new AddressSpace(addresses.patch().edit(edits));
    }
  }

  /** Takes back what messages have edited at those canonical addresses. */
  void undoEdits(Set<String> keys) throws BadPatch {
    Patch unedited = addresses.patch().withoutEditsAt(keys);
    addresses = unedited.equals(addresses.patch()) ? addresses : new AddressSpace(unedited);
  }

  /** Returns whether the patch may be edited. If not, this is incomplete from now on. */
  boolean askToEdit() {
    incomplete |= !mayEdit;
    return mayEdit;
  }
}
