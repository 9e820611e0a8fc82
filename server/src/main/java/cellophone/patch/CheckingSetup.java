package cellophone.patch;

import static java.util.Objects.requireNonNull;

import cellophone.api.Alarm;
import cellophone.api.Argument;
import cellophone.api.Audio;
import cellophone.api.Bands;
import cellophone.api.Clock;
import cellophone.api.Dice;
import cellophone.api.DoubleState;
import cellophone.api.Frame;
import cellophone.api.In;
import cellophone.api.Limits;
import cellophone.api.Literal;
import cellophone.api.Live;
import cellophone.api.LongState;
import cellophone.api.ModuleType;
import cellophone.api.Names;
import cellophone.api.Notes;
import cellophone.api.NumberType;
import cellophone.api.Numbers;
import cellophone.api.Out;
import cellophone.api.Param;
import cellophone.api.Range;
import cellophone.api.Setup;
import cellophone.api.Shape;
import cellophone.api.Speaker;
import cellophone.api.Tempo;
import cellophone.api.Trigger;
import cellophone.api.Type;
import cellophone.api.Types;
import cellophone.api.Unit;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.LongConsumer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * The {@link Setup} that checks a module against the patch and records its ports, parameters and
 * memory in a {@link ModulePlan}. It allocates no state.
 */
final class CheckingSetup implements VoicePlan.VoiceSetup {
  /**
   * The last parts of a module's stream addresses. Only an action may have one of these names, as
   * the way to send the same data in.
   */
  private static final Set<String> STREAM_NAMES =
      Set.of("grid", "show", "values", "partials", "played", "meter");

  private final Section keys;
  private final AudioSettings audio;
  private final InputConnector connector;
  private final List<ModulePlan.Input> inputs = new ArrayList<>();
  private final List<ModulePlan.Output> outputs = new ArrayList<>();
  private final List<Parameter> parameters = new ArrayList<>();
  private final List<Mistake> warnings = new ArrayList<>();
  private final Set<String> names = new HashSet<>(STREAM_NAMES);
  private final Set<String> stateNames = new HashSet<>();
  private final Map<Object, Long> sharedBytes = new HashMap<>();
  private List<Speaker> speakers = List.of();
  private long bytes;
  private long stateBytes;
  private final Set<String> inspected = new HashSet<>();
  private @Nullable VoicePlan voicePlan;

  CheckingSetup(Section keys, AudioSettings audio, InputConnector connector) {
    this.keys = keys;
    this.audio = audio;
    this.connector = connector;
  }

  ModulePlan plan(String name, ModuleType type) {
    declare(type);
    if (type instanceof Catalog.IoType) {
      fixed(ClusterSettings.NODE, ClusterSettings.NAMES, ClusterSettings.NODE_HELP);
    }
    return new ModulePlan(
        name,
        Names.canonical(name),
        type,
        keys.fields(),
        List.copyOf(inputs),
        List.copyOf(outputs),
        List.copyOf(parameters),
        Map.of(),
        FormulaPlan.NONE,
        bytes,
        stateBytes,
        Map.copyOf(sharedBytes),
        List.copyOf(warnings),
        voicePlan,
        files(),
        speakers);
  }

  /** A source such as {@code wood1.cells} looks like a file's name, but is none. */
  private List<FileDigest> files() {
    Map<String, Literal.Field> settings = new LinkedHashMap<>(keys.fields().values());
    inputs.forEach(input -> settings.remove(input.name()));
    return FileDigest.findIn(new Literal.Fields(settings, keys.fields().place())).toList();
  }

  @Override
  public VoicePlan declareVoices(int count, ModuleType note, String fallback) {
    VoicePlan read = connector.readVoices(keys, audio, count, note, fallback);
    read.modulesWithoutNote()
        .forEach(
            plan -> {
              plan.parameters().forEach(each -> parameters.add(each.within(plan.path())));
              warnings.addAll(plan.warnings());
            });
    voicePlan = read;
    return read;
  }

  @Override
  public boolean inVoice() {
    return connector.inVoice();
  }

  @Override
  public boolean isGiven(String name) {
    return keys.fields().get(name) != null;
  }

  @Override
  public List<In<Audio>> audioInputs(String name, String help) {
    ModulePlan.Input all =
        connector.connect(keys, claimName(name), List.of(Audio.class), true, help);
    List<ModulePlan.Input> perSource = connector.perSource(all);
    inputs.add(
        new ModulePlan.Input(name, all.kinds(), true, all.sources(), all.shape(), perSource, help));
    return perSource.stream()
        .<In<Audio>>map(each -> new Placeholder<>(requireNonNull(each.shape()).as(Audio.class)))
        .toList();
  }

  @Override
  public Numbers numbers(String name, Range range, Unit unit, double[] fallback, String help) {
    Type<double[]> list = Types.numbers(range, unit, 1, Limits.STATES);
    Literal given = keys.fields().get(name);
    Numbers numbers =
        (given == null ? fallback.length > 1 : given instanceof Literal.Items)
            ? Numbers.of(live(name, list, fallback, help))
            : Numbers.of(number(name, range, unit, fallback[0], help));
    keys.widen(name, Types.anyOf(Schema.numeric(new NumberType(range, unit)), list.schema()));
    return numbers;
  }

  @Override
  public int sampleRate() {
    return audio.rate();
  }

  @Override
  public int blockSize() {
    return audio.block();
  }

  @Override
  public int lookahead() {
    return audio.lookahead();
  }

  @Override
  public int channels() {
    return audio.channels();
  }

  @Override
  public List<Speaker> speakers() {
    speakers = audio.speakers();
    return speakers;
  }

  @Override
  public <F extends Frame> In<F> input(String name, Class<F> kind, String help) {
    return new Placeholder<>(requireNonNull(connect(name, List.of(kind), true, help)).as(kind));
  }

  @Override
  public In<?> inputOfAny(String name, List<Class<? extends Frame>> kinds, String help) {
    return new Placeholder<>(requireNonNull(connect(name, kinds, true, help)));
  }

  @Override
  public <F extends Frame> Optional<In<F>> optionalInput(String name, Class<F> kind, String help) {
    Shape<?> shape = connect(name, List.of(kind), false, help);
    return shape == null ? Optional.empty() : Optional.of(new Placeholder<>(shape.as(kind)));
  }

  private @Nullable Shape<?> connect(
      String name, List<Class<? extends Frame>> kinds, boolean required, String help) {
    boolean playable = kinds.equals(List.of(Notes.class));
    ModulePlan.Input input =
        connector.connect(keys, claimName(name), kinds, required && !playable, help);
    if (playable && names.add(Parameter.Action.NOTE.name())) {
      parameters.add(Parameter.Action.NOTE);
    }
    inputs.add(input);
    return input.shape();
  }

  @Override
  public <F extends Frame> Out<F> output(String name, Shape<F> shape, String help) {
    outputs.add(new ModulePlan.Output(claimName(name), shape, help));
    return new Placeholder<>(shape);
  }

  @Override
  public Param number(String name, Range range, Unit unit, double fallback, String help) {
    NumberType type = new NumberType(range, unit);
    keys.raw(claimName(name), Schema.numeric(type), help);
    Parameter.Numeric number =
        ParameterReader.number(keys, name, type, fallback, audio.tempo(), help);
    parameters.add(number);
    return Placeholder.param(
        () -> {
          inspected.add(name);
          return number.value();
        });
  }

  /** The live numbers whose values the declaration has looked at. */
  Set<String> inspectedNumbers() {
    return inspected;
  }

  @Override
  public <T> Live<T> live(String name, Type<T> type, T fallback, String help) {
    return Placeholder.live(requireNonNull(setting(name, type, fallback, true, help)));
  }

  @Override
  public <T> T fixed(String name, Type<T> type, T fallback, String help) {
    return requireNonNull(setting(name, type, fallback, false, help));
  }

  @Override
  public <T> Optional<T> fixed(String name, Type<T> type, String help) {
    return Optional.ofNullable(setting(name, type, null, false, help));
  }

  private <T> @Nullable T setting(
      String name, Type<T> type, @Nullable T fallback, boolean live, String help) {
    keys.raw(claimName(name), type.schema(), help);
    T given =
        ParameterReader.setting(
            keys, name, connector.listings().applyTo(type), live, audio.tempo());
    T value = given == null ? fallback : given;
    parameters.add(new Parameter.Setting<>(name, type, fallback, value, live, audio.tempo(), help));
    return value;
  }

  @Override
  public Trigger trigger(String name, String help) {
    parameters.add(new Parameter.Trigger(claimName(name), help));
    return Placeholder.SERVICE;
  }

  @Override
  public void action(
      String name, List<Argument> arguments, String help, Consumer<double[]> handler) {
    parameters.add(
        new Parameter.Action(
            STREAM_NAMES.contains(name) ? name : claimName(name), arguments, help));
  }

  @Override
  public void refuse(String name, String why) {
    // A complaint about a placeholder shape would mislead; the input's mistake is already reported.
    if (connector.isResolved()) {
      keys.refuse(name, why);
    }
  }

  @Override
  public void warn(String name, String why) {
    warnings.add(new Mistake(keys.place(name), why));
  }

  @Override
  public LongState longState(String name) {
    reserveState(name, Long.BYTES);
    return new LongState();
  }

  @Override
  public DoubleState doubleState(String name) {
    reserveState(name, Double.BYTES);
    return new DoubleState();
  }

  @Override
  public <A> Supplier<A> state(String name, Class<A> arrayType, int length) {
    reserveState(name, (long) ModulePlan.bytesPerElement(arrayType) * length);
    return Placeholder.supplier();
  }

  @Override
  public <F extends Frame> Supplier<F> state(String name, Shape<F> shape) {
    reserveState(name, shape.bytes());
    return Placeholder.supplier();
  }

  @Override
  public <T> Supplier<T> scratch(long size, Supplier<T> maker) {
    bytes += size;
    return Placeholder.supplier();
  }

  @Override
  public void share(Object key, long size) {
    sharedBytes.put(key, size);
  }

  @Override
  public Clock clock() {
    return Placeholder.SERVICE;
  }

  @Override
  public Supplier<Tempo> tempo() {
    return Placeholder.supplier();
  }

  @Override
  public Dice dice() {
    return Placeholder.SERVICE;
  }

  @Override
  public Alarm alarm() {
    return Placeholder.SERVICE;
  }

  @Override
  public Runnable background(Runnable work) {
    return Placeholder.SERVICE;
  }

  @Override
  public LongConsumer stepper(In<?> input) {
    return Placeholder.SERVICE;
  }

  @Override
  public Supplier<Audio> readAhead(In<Audio> input, int samples) {
    bytes += 4L * samples * input.shape().channels();
    return Placeholder.supplier();
  }

  @Override
  public Bands bands() {
    return Bands.single();
  }

  @Override
  public void warmUp(String kernel, Supplier<Runnable> exercise) {}

  private String claimName(String name) {
    if (voicePlan != null && voicePlan.modules().containsKey(name) && names.contains(name)) {
      keys.refuse("modules", "the name '" + name + "' is taken within voices");
    } else if (!name.equals(Names.canonical(name)) || !names.add(name)) {
      throw new IllegalArgumentException("the name '" + name + "' is taken or not in lower case");
    }
    return name;
  }

  private void reserveState(String name, long size) {
    if (!stateNames.add(name)) {
      throw new IllegalArgumentException("the state '" + name + "' is declared twice");
    }
    stateBytes += size;
    bytes += size;
  }
}
