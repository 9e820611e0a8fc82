package cellophone.control;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import cellophone.api.Beats;
import cellophone.api.Tempo;
import cellophone.engine.Command;
import cellophone.engine.Refusal;
import cellophone.patch.Length;
import cellophone.patch.Literals;
import cellophone.patch.Parameter;
import cellophone.patch.Patch;
import cellophone.patch.PatchSource;
import cellophone.support.LruMap;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeSet;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The values that a piece's own messages give it over time, worked out without an engine. Times are
 * in samples, and may be negative. For one thread.
 */
public final class PlannedValues {
  /** A show repeats a few messages very often, and checking one may read the patch again. */
  private static final int REMEMBERED_EFFECTS = 256;

  private static final int REMEMBERED_SHAPES = 32;

  /**
   * What some messages have done.
   *
   * @param momentary the triggers and actions, which leave no value behind
   * @param lasting whether they have set a value or a shape, or stored a scene
   * @param morph the samples that their longest ramp takes
   */
  public record Change(List<Command> momentary, boolean lasting, long morph) {
    public static final Change NONE = new Change(List.of(), false, 0);
  }

  /**
   * All the values at one sample, for an engine that starts there.
   *
   * @param patch with the changes of shape so far; the engine must be built from it
   * @param stored the values of the scenes that the piece has stored, by name
   * @param scene the last that was recalled; empty for none
   */
  public record Start(
      Patch patch,
      List<Message> settings,
      List<Command> commands,
      Map<String, Map<String, Object>> stored,
      String scene) {
    /** Call it before the engine starts. {@code more} lands on the same sample, after the rest. */
    public void send(Controller controller, List<Command> more) throws BadMessage, Refusal {
      controller.handleAtStart(settings);
      stored.forEach(controller.committer()::storeScene);
      controller.scenes().recalled(scene);
      Committer.Delivery atStart = controller.committer().atStart();
      atStart.send(
          atStart.admit(patch, Stream.concat(commands.stream(), more.stream()).toList()),
          Controller.NOW);
    }
  }

  private record Request(AddressSpace before, List<Message> messages) {}

  private record Write(AddressSpace.ParameterAddress target, Command.Change change) {}

  /**
   * @param shapes the addresses that were given a shape, and so have lost their live value
   */
  private record Effect(
      AddressSpace after,
      List<String> shapes,
      List<Write> writes,
      List<Command> momentary,
      List<String> stores,
      List<String> forgets,
      @Nullable String scene) {
    boolean changesScenes() {
      return !stores.isEmpty() || !forgets.isEmpty();
    }
  }

  /** A number on its way. Either end is NaN if it is followed, and so unknown. */
  private record Morph(Command.Change change, double from, double to, long begins, long samples) {}

  private final SceneStore scenes = new SceneStore();
  private final Map<Request, Effect> effects = LruMap.create(REMEMBERED_EFFECTS);
  private final Map<Map<String, Object>, AddressSpace> shapes = LruMap.create(REMEMBERED_SHAPES);
  private final Map<String, Morph> numbers = new HashMap<>();

  /** In the order in which they were last set, since a group's setting also sets others. */
  private final Map<String, Object> settings = new LinkedHashMap<>();

  private final Map<String, Map<String, Object>> stored = new HashMap<>();
  private AddressSpace addresses;
  private String scene = "";

  public PlannedValues(Patch patch) {
    addresses = new AddressSpace(patch);
  }

  /** Does all that the messages say, or none of it. Lengths in beats are taken at that tempo. */
  public Change apply(List<Message> messages, long sample, Tempo tempo) throws BadMessage {
    Effect effect = effect(messages);
    long longest = 0;
    for (Write write : effect.writes) {
      longest = Math.max(longest, take(write, sample, tempo));
    }
    effect.shapes.forEach(settings::remove);
    addresses = effect.after;
    scene = requireNonNullElse(effect.scene, scene);
    for (String name : effect.forgets) {
      scenes.forget(addresses.patch(), name);
      stored.remove(name);
    }
    for (String name : effect.stores) {
      Map<String, Object> all = asScene(sample);
      scenes.store(addresses.patch(), name, all);
      stored.put(name, all);
      scene = name;
    }
    if (effect.changesScenes()) {
      effects.clear();
    }
    return change(effect, longest);
  }

  private Map<String, Object> asScene(long sample) {
    Patch patch = addresses.patch();
    Map<String, Object> all = new LinkedHashMap<>();
    for (AddressSpace.ParameterAddress target : ParameterValues.inScenes(addresses)) {
      Parameter.Settable parameter = (Parameter.Settable) target.parameter();
      Object value = settings.getOrDefault(target.key(), parameter.value());
      if (parameter instanceof Parameter.Numeric numeric) {
        Morph morph = numbers.get(target.key());
        Beats beats =
            morph == null
                ? numeric.beats()
                : morph.change instanceof Command.SetNumber set ? set.beats() : null;
        value = beats == null ? (Object) number(target.key(), sample) : beats;
      }
      all.put(
          target.key(),
          value instanceof Double number && number.isNaN()
              ? Literals.toPlain(patch.literal(target.module().key(), parameter.name()))
              : requireNonNull(parameter.write(value)));
    }
    return all;
  }

  /** What {@link #apply} would return, but for the morph. Nothing changes. */
  public Change preview(List<Message> messages) throws BadMessage {
    return change(effect(messages), 0);
  }

  private static Change change(Effect effect, long morph) {
    return new Change(
        effect.momentary,
        !effect.writes.isEmpty() || !effect.shapes.isEmpty() || effect.changesScenes(),
        morph);
  }

  /** Returns the samples of its ramp. */
  private long take(Write write, long sample, Tempo tempo) {
    String key = write.target.key();
    if (write.change instanceof Command.SetSetting set) {
      settings.remove(key);
      settings.put(key, set.value());
      return 0;
    }
    double to = Double.NaN;
    long samples = 0;
    if (write.change instanceof Command.SetNumber set) {
      to = set.value();
      samples = samples(set.samples(), set.over(), tempo);
    } else if (write.change instanceof Command.ResumeFollowing resume) {
      samples = samples(resume.samples(), resume.over(), tempo);
    }
    double from = samples == 0 ? to : number(key, sample);
    numbers.put(key, new Morph(write.change, from, to, sample, samples));
    return samples;
  }

  private static long samples(long estimate, @Nullable Beats beats, Tempo tempo) {
    return beats == null ? estimate : new Length(0, beats).samples(tempo);
  }

  private Effect effect(List<Message> messages) throws BadMessage {
    Request request = new Request(addresses, messages);
    Effect effect = effects.get(request);
    if (effect == null) {
      Transaction transaction = new Transaction(addresses, scenes, true);
      transaction.addAll(messages);
      effect = effectOf(transaction);
      effects.put(request, effect);
    }
    return effect;
  }

  private Effect effectOf(Transaction transaction) {
    AddressSpace after = transaction.reshapes() ? known(transaction.addresses()) : addresses;
    List<Write> writes = new ArrayList<>();
    List<Command> momentary = new ArrayList<>();
    for (Command command : transaction.list.commands) {
      if (command.isMomentary()) {
        momentary.add(command);
        continue;
      }
      AddressSpace.ParameterAddress target =
          after.parameter(command.module().path().parameter(command.parameter()).address());
      if (target != null) {
        writes.add(new Write(target, command.change()));
      }
    }
    return new Effect(
        after,
        transaction.list.assignments.stream()
            .filter(each -> each.command() == CommandList.Assignment.NO_COMMAND)
            .map(each -> each.target().key())
            .toList(),
        writes,
        momentary,
        transaction.scenes.stores,
        transaction.scenes.forgets,
        transaction.scenes.recall == null ? null : transaction.scenes.recall.name());
  }

  /** The same instance whenever a shape comes back, so that its effects are found again. */
  private AddressSpace known(AddressSpace edited) {
    Map<String, Object> edits = new HashMap<>();
    for (PatchSource.Edit edit : edited.patch().source().edits()) {
      edits.put(edit.module() + "/" + edit.key(), Literals.toPlain(edit.value()));
    }
    return shapes.computeIfAbsent(edits, unused -> edited);
  }

  /** A live number at that sample, by its canonical address. NaN while it follows something. */
  public double number(String key, long sample) {
    AddressSpace.ParameterAddress target = addresses.parameter(key);
    if (target == null || !(target.parameter() instanceof Parameter.Numeric numeric)) {
      return Double.NaN;
    }
    Morph morph = numbers.get(key);
    if (morph == null) {
      return target.module().isFollowing(numeric.name()) ? Double.NaN : numeric.value();
    } else if (!isMorphing(key, sample)) {
      return morph.to;
    }
    // A morph towards a followed value is taken to have stayed where it began.
    return Double.isNaN(morph.from) || Double.isNaN(morph.to)
        ? morph.from
        : numeric.ramp(morph.from, morph.to, (double) (sample - morph.begins) / morph.samples);
  }

  public boolean isMorphing(String key, long sample) {
    Morph morph = numbers.get(key);
    return morph != null && morph.samples > 0 && sample < morph.begins + morph.samples;
  }

  /** A live setting that the patch or a message has given a value, by its canonical address. */
  public Object setting(String key) {
    Object set = settings.get(key);
    return set != null
        ? set
        : requireNonNull(
            ((Parameter.Settable) requireNonNull(addresses.parameter(key)).parameter()).value());
  }

  /** The sample must not be before the last messages'. */
  public Start startAt(long sample) {
    List<Message> messages = new ArrayList<>();
    settings.forEach(
        (key, value) -> {
          AddressSpace.ParameterAddress target = addresses.parameter(key);
          if (target != null) {
            messages.add(AddressForm.PLAIN.report(target, value));
          }
        });
    List<Command> commands = new ArrayList<>();
    for (String key : new TreeSet<>(numbers.keySet())) {
      AddressSpace.ParameterAddress target = addresses.parameter(key);
      if (target != null) {
        for (Command.Change change : resumption(key, sample)) {
          commands.add(new Command(target.module(), target.parameter().name(), change));
        }
      }
    }
    return new Start(addresses.patch(), messages, commands, Map.copyOf(stored), scene);
  }

  /** Where the number is, and what is left of its morph. */
  private List<Command.Change> resumption(String key, long sample) {
    Morph morph = requireNonNull(numbers.get(key));
    long left = Math.max(0, morph.begins + morph.samples - sample);
    Command.Change rest =
        morph.change instanceof Command.SetNumber set
            ? new Command.SetNumber(set.value(), left, set.beats(), null)
            : new Command.ResumeFollowing(left, null);
    double now = number(key, sample);
    return left == 0 || Double.isNaN(now)
        ? List.of(rest)
        : List.of(new Command.SetNumber(now, 0), rest);
  }
}
