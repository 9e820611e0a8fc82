package cellophone.harness;

import static java.util.Objects.requireNonNull;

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
import cellophone.api.internal.BeatsReader;
import java.lang.reflect.Array;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.function.LongConsumer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * The {@link Setup} of a module in a harness. As when a patch is checked, the module gets no memory
 * and no live values while it declares itself; {@link #build} makes them afterwards.
 */
final class HarnessSetup implements Setup {
  private final ModuleRunner runner;
  private final Settings settings;
  private final Harness.Options options;
  private final Parameters parameters;
  private final RecordedAlarm alarm = new RecordedAlarm();
  private final List<InputPort<?>> inputs = new ArrayList<>();
  private final Map<String, OutputPort<?>> outputs = new LinkedHashMap<>();
  private final Map<InputPort<?>, Supplier<Audio>> earlyAudio = new LinkedHashMap<>();
  private final Map<String, Runnable> stateZeroers = new LinkedHashMap<>();
  private final List<Runnable> allocations = new ArrayList<>();
  private final List<String> warnings = new ArrayList<>();
  private boolean hasClock;
  private boolean built;

  HarnessSetup(ModuleRunner runner, Settings settings, Harness.Options options) {
    this.runner = runner;
    this.settings = settings;
    this.options = options;
    parameters = new Parameters(options, this::requireBuilt);
  }

  /** Makes the module's memory and connects its inputs, unless its settings are refused. */
  void build() {
    settings.requireAccepted();
    built = true;
    allocations.forEach(Runnable::run);
    inputs.forEach(InputPort::connect);
  }

  private void requireBuilt() {
    if (!built) {
      throw new IllegalStateException("only the processor may use this, not declare()");
    }
  }

  @Override
  public int sampleRate() {
    return options.sampleRate;
  }

  @Override
  public int blockSize() {
    return options.blockSize;
  }

  @Override
  public int channels() {
    return options.channels;
  }

  @Override
  public List<Speaker> speakers() {
    return options.speakers;
  }

  @Override
  public boolean inVoice() {
    return options.inVoice;
  }

  @Override
  public <F extends Frame> In<F> input(String name, Class<F> kind, String help) {
    return addInput(kind, settings.sources(name, List.of(kind), kind != Notes.class));
  }

  @Override
  public In<?> inputOfAny(String name, List<Class<? extends Frame>> kinds, String help) {
    List<OutputPort<?>> sources = settings.sources(name, kinds, true);
    return addInput(sources.get(0).shape().kind(), sources);
  }

  @Override
  public <F extends Frame> Optional<In<F>> optionalInput(String name, Class<F> kind, String help) {
    List<OutputPort<?>> sources = settings.sources(name, List.of(kind), false);
    return sources.isEmpty() && kind != Notes.class
        ? Optional.empty()
        : Optional.of(addInput(kind, sources));
  }

  @Override
  public List<In<Audio>> audioInputs(String name, String help) {
    return settings.sources(name, List.of(Audio.class), true).stream()
        .map(source -> addInput(Audio.class, List.of(source)))
        .toList();
  }

  /** It has the shape of the source with the most channels. Only notes can have no source. */
  private <F extends Frame> In<F> addInput(Class<F> kind, List<OutputPort<?>> sources) {
    Shape<?> shape =
        sources.stream()
            .<Shape<?>>map(OutputPort::shape)
            .max(Comparator.comparingInt(Shape::channels))
            .orElse(Shape.notes());
    InputPort<F> input = new InputPort<>(shape.as(kind), sources);
    inputs.add(input);
    return input;
  }

  @Override
  public <F extends Frame> Out<F> output(String name, Shape<F> shape, String help) {
    OutputPort<F> output =
        new OutputPort<>(runner, shape, allocate(shape::newFrame), allocate(shape::newFrame));
    outputs.put(settings.declare(name), output);
    return output;
  }

  @Override
  public Param number(String name, Range range, Unit unit, double fallback, String help) {
    NumberType type = new NumberType(range, unit);
    Optional<Object> given =
        settings.read(name, literal -> BeatsReader.readEither(type, literal, options.tempo()));
    return parameters.addNumber(name, type, given.orElse(fallback));
  }

  @Override
  public Numbers numbers(String name, Range range, Unit unit, double[] fallback, String help) {
    Literal given = settings.given(name);
    return (given == null ? fallback.length > 1 : given instanceof Literal.Items)
        ? Numbers.of(live(name, Types.numbers(range, unit, 1, Limits.STATES), fallback, help))
        : Numbers.of(number(name, range, unit, fallback[0], help));
  }

  @Override
  public <T> Live<T> live(String name, Type<T> type, T fallback, String help) {
    return parameters.addLive(name, type, setting(name, type).orElse(fallback));
  }

  @Override
  public <T> T fixed(String name, Type<T> type, T fallback, String help) {
    return parameters.addFixed(name, type, setting(name, type).orElse(fallback));
  }

  @Override
  public <T> Optional<T> fixed(String name, Type<T> type, String help) {
    return setting(name, type).map(value -> parameters.addFixed(name, type, value));
  }

  private <T> Optional<T> setting(String name, Type<T> type) {
    return settings.read(name, literal -> BeatsReader.readAt(type, literal, options.tempo()));
  }

  @Override
  public boolean isGiven(String name) {
    return settings.given(name) != null;
  }

  @Override
  public Trigger trigger(String name, String help) {
    return parameters.addTrigger(settings.declare(name));
  }

  @Override
  public void action(
      String name, List<Argument> arguments, String help, Consumer<double[]> handler) {
    parameters.addAction(settings.declare(name), arguments, handler);
  }

  @Override
  public void refuse(String name, String why) {
    settings.refuse(name, why);
  }

  @Override
  public void warn(String name, String why) {
    warnings.add(name + ": " + why);
  }

  @Override
  public LongState longState(String name) {
    LongState state = new LongState();
    addState(name, () -> state.set(0));
    return state;
  }

  @Override
  public DoubleState doubleState(String name) {
    DoubleState state = new DoubleState();
    addState(name, () -> state.set(0));
    return state;
  }

  @Override
  public <A> Supplier<A> state(String name, Class<A> arrayType, int length) {
    Class<?> element = arrayType.getComponentType();
    if (element == null || !element.isPrimitive()) {
      throw new IllegalArgumentException("a state array must hold primitives");
    }
    Supplier<A> zeros = () -> arrayType.cast(Array.newInstance(element, length));
    Supplier<A> state = allocate(zeros);
    addState(name, () -> System.arraycopy(zeros.get(), 0, state.get(), 0, length));
    return state;
  }

  @Override
  public <F extends Frame> Supplier<F> state(String name, Shape<F> shape) {
    Supplier<F> state = allocate(shape::newFrame);
    addState(name, () -> state.get().clear());
    return state;
  }

  private void addState(String name, Runnable zeroer) {
    if (stateZeroers.put(name, zeroer) != null) {
      throw new IllegalArgumentException("the state '" + name + "' is declared twice");
    }
  }

  void zeroState() {
    stateZeroers.values().forEach(Runnable::run);
  }

  @Override
  public <T> Supplier<T> scratch(long bytes, Supplier<T> maker) {
    return allocate(maker);
  }

  private <T> Supplier<T> allocate(Supplier<T> maker) {
    return new Supplier<>() {
      private @Nullable T made;

      {
        allocations.add(() -> made = maker.get());
      }

      @Override
      public T get() {
        requireBuilt();
        return requireNonNull(made);
      }
    };
  }

  @Override
  public Clock clock() {
    hasClock = true;
    return runner::wakeAt;
  }

  @Override
  public Supplier<Tempo> tempo() {
    return allocate(options::tempo);
  }

  @Override
  public Dice dice() {
    long key = runner.name().codePoints().asLongStream().reduce(options.seed, Dice::bits);
    return new Dice() {
      @Override
      public long key() {
        requireBuilt();
        return key;
      }

      @Override
      public long take() {
        return Dice.bits(~key(), runner.restarts());
      }
    };
  }

  @Override
  public Bands bands() {
    return Bands.single();
  }

  @Override
  public RecordedAlarm alarm() {
    return alarm;
  }

  /** The work is done at once, as in a render. */
  @Override
  public Runnable background(Runnable work) {
    return work;
  }

  @Override
  public LongConsumer stepper(In<?> input) {
    return sample -> runner.stepSources((InputPort<?>) input, sample);
  }

  @Override
  public Supplier<Audio> readAhead(In<Audio> input, int samples) {
    Supplier<Audio> early = allocate(Shape.audio(input.shape().channels(), samples)::newFrame);
    earlyAudio.put((InputPort<?>) input, early);
    return early;
  }

  /** A harness has no deadline to meet, so nothing is warmed up. */
  @Override
  public void warmUp(String kernel, Supplier<Runnable> exercise) {}

  Parameters parameters() {
    return parameters;
  }

  List<InputPort<?>> inputs() {
    return inputs;
  }

  Map<String, OutputPort<?>> outputs() {
    return outputs;
  }

  Map<InputPort<?>, Supplier<Audio>> earlyAudio() {
    return earlyAudio;
  }

  List<String> warnings() {
    return List.copyOf(warnings);
  }

  boolean hasClock() {
    return hasClock;
  }
}
