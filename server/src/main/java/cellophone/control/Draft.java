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
import cellophone.engine.House;
import cellophone.patch.BadPatch;
import cellophone.patch.Catalog;
import cellophone.patch.Errand;
import cellophone.patch.Parameter;
import cellophone.patch.Plain;
import cellophone.patch.Reference;
import cellophone.patch.Scene;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** What some messages would do. Nothing happens until the {@link Desk} takes the whole of it. */
final class Draft {
  private static final Type<String> SCENE_NAME =
      Types.checked(
          Types.text("a scene's name"),
          name -> name.length() <= 64,
          "a scene's name has at most 64 characters");

  /** A parameter whose value is to be reported. */
  record Question(Tree.Leaf leaf, Form form) {}

  /**
   * A value that is set at once.
   *
   * @param command its place among the commands; -1 for a shape
   * @param asSent whether it is what the sender asked for, not clamped or rounded
   */
  record Assignment(Tree.Leaf leaf, Form form, Object value, int command, boolean asSent) {}

  /** The messages that do more than ask, by our own addresses. */
  final List<Message> deeds = new ArrayList<>();

  final List<Command> commands = new ArrayList<>();
  final List<Question> questions = new ArrayList<>();
  final List<Assignment> assignments = new ArrayList<>();
  final List<String> stores = new ArrayList<>();
  Optional<String> recalled = Optional.empty();
  boolean reloads;
  private final Scenes scenes;
  private Tree tree;

  Draft(Tree tree, Scenes scenes) {
    this.tree = tree;
    this.scenes = scenes;
  }

  /** With the changes of shape so far. */
  Tree tree() {
    return tree;
  }

  void add(Message message) throws BadMessage {
    String key = Tree.canonical(message.address());
    if (!tree.aliases().has(key)) {
      addOwn(key, message);
      return;
    }
    for (Message ours : tree.aliases().translate(key, message)) {
      addOwn(ours);
    }
  }

  void addOwn(Message message) throws BadMessage {
    addOwn(Tree.canonical(message.address()), message);
  }

  /** A pattern takes effect wherever it can, and is refused only if that is nowhere. */
  private void addOwn(String key, Message message) throws BadMessage {
    if (key.equals(Errand.SCENE) || key.equals(Scenes.STORE)) {
      addScene(key.equals(Scenes.STORE), message);
      deeds.add(message);
      return;
    }
    Form form = tree.leaf(key) == null ? Form.of(key) : Form.PLAIN;
    List<Tree.Leaf> leaves = tree.find(form.strip(key));
    if (leaves.isEmpty()) {
      throw message.refuse(tree.whyNot(form.strip(key)));
    }
    List<Tree.Leaf> valued =
        leaves.stream().filter(leaf -> form.reports(leaf.parameter())).toList();
    if (message.arguments().isEmpty() && !valued.isEmpty()) {
      valued.forEach(leaf -> questions.add(new Question(leaf, form)));
      return;
    }
    List<BadMessage> refusals = new ArrayList<>();
    for (Tree.Leaf found : leaves) {
      try {
        change(requireNonNullElse(tree.leaf(found.key()), found), form, message);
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
            .find(tree.patch(), name)
            .orElseThrow(
                () ->
                    message.refuse(
                        "there is no scene '"
                            + name
                            + "'"
                            + Names.suggest(name, scenes.names(tree.patch()))));
    long samples = given == 1 ? 0 : tree.patch().audio().samples(message.read(1, Errand.TIME));
    scene.values().forEach((address, value) -> recall(tree.leaf(address), value, samples));
    recalled = Optional.of(scene.name());
  }

  /** Numbers morph, and all else changes at the start. */
  private void recall(Tree.@Nullable Leaf leaf, Literal value, long samples) {
    try {
      if (leaf == null) {
        return;
      } else if (leaf.parameter() instanceof Parameter.Dial dial
          && value instanceof Literal.Fields) {
        if (!Plain.of(value)
            .equals(Plain.of(tree.patch().written(leaf.module().key(), dial.name())))) {
          tree = new Tree(tree.patch().edit(leaf.module().key(), dial.name(), value));
        }
        command(leaf, new Command.Rejoin(samples));
      } else if (leaf.parameter() instanceof Parameter.Dial dial && samples > 0) {
        command(leaf, new Command.Move(dial.type().read(value), samples));
      } else if (leaf.parameter() instanceof Parameter.Valued valued) {
        assign(leaf, valued, Form.PLAIN, value, written -> false);
      } else if (leaf.parameter() instanceof Parameter.Button && Types.SWITCH.read(value)) {
        fire(leaf);
      }
    } catch (BadValue | BadPatch unfit) {
      // It was stored for another shape of the patch. The rest of the scene still holds.
    }
  }

  private void fire(Tree.Leaf leaf) {
    if (leaf.key().equals("/" + Catalog.SERVER + "/" + House.RELOAD)) {
      reloads = true;
    } else {
      command(leaf, new Command.Fire());
    }
  }

  private void change(Tree.Leaf leaf, Form form, Message message) throws BadMessage {
    Parameter parameter = leaf.parameter();
    if (form == Form.RAMP || form == Form.FOLLOW) {
      if (!(parameter instanceof Parameter.Dial dial)) {
        throw message.refuse("only a live number can ramp or follow");
      }
      steer(leaf, dial, form, message);
    } else if (parameter instanceof Parameter.Valued valued) {
      set(leaf, valued, form, message);
    } else if (parameter instanceof Parameter.Action action) {
      command(leaf, new Command.Act(arguments(action, form, message)));
    } else if (message.fires()) {
      fire(leaf);
    }
  }

  private void steer(Tree.Leaf leaf, Parameter.Dial dial, Form form, Message message)
      throws BadMessage {
    if (form == Form.FOLLOW) {
      if (!leaf.module().isFollowing(dial.name())) {
        throw message.refuse("the patch gives it nothing to follow");
      } else if (message.fires()) {
        command(leaf, new Command.Rejoin(0));
      }
    } else if (message.arguments().size() != 2) {
      throw message.refuse("expected a value and the seconds to reach it in");
    } else {
      long samples = tree.patch().audio().samples(message.read(1, Errand.TIME));
      command(leaf, new Command.Move(message.read(0, dial.type()), samples));
    }
  }

  private void set(Tree.Leaf leaf, Parameter.Valued parameter, Form form, Message message)
      throws BadMessage {
    try {
      assign(
          leaf,
          parameter,
          form,
          form.value(parameter, message),
          written -> form == Form.NORM || isAsSent(written, message));
    } catch (BadValue e) {
      throw message.refuse(e.why());
    } catch (BadPatch e) {
      throw message.refuse(e.why());
    }
  }

  private void assign(
      Tree.Leaf leaf,
      Parameter.Valued parameter,
      Form form,
      Literal literal,
      Predicate<Object> asSent)
      throws BadValue, BadPatch {
    Object value = requireNonNull(parameter.type().read(literal));
    int command = -1;
    if (!Objects.equals(parameter.shaping(value), parameter.shaping(parameter.value()))) {
      tree = new Tree(tree.patch().edit(leaf.module().key(), parameter.name(), literal));
    } else if (!parameter.shapes()) {
      command = commands.size();
      command(
          leaf,
          parameter instanceof Parameter.Dial
              ? new Command.Move((Double) value, 0)
              : new Command.Choose(value));
    }
    assignments.add(
        new Assignment(
            leaf, form, value, command, asSent.test(requireNonNull(parameter.write(value)))));
  }

  private static boolean isAsSent(@Nullable Object written, Message message) {
    return !(written instanceof Number got)
        || (message.arguments().get(0) instanceof Number sent
            && sent.floatValue() == got.floatValue());
  }

  private static double[] arguments(Parameter.Action action, Form form, Message message)
      throws BadMessage {
    Message flat = message.flattened();
    int given = flat.arguments().size();
    int declared = action.arguments().size();
    double[] values = new double[Math.max(given, declared)];
    for (int i = 0; i < values.length; i++) {
      Argument argument = action.arguments().get(Math.min(i, declared - 1));
      if ((i >= declared && !argument.repeats()) || (i >= given && argument.fallback().isEmpty())) {
        throw message.refuse("expected " + Reference.usage(action));
      }
      values[i] = i < given ? form.argument(argument, flat, i) : argument.fallback().orElseThrow();
    }
    return values;
  }

  private void command(Tree.Leaf leaf, Command.Change change) {
    commands.add(new Command(leaf.module(), leaf.parameter().name(), change));
  }
}
