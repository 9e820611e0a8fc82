package cellophone.engine;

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
import cellophone.api.Live;
import cellophone.api.LongState;
import cellophone.api.ModuleType;
import cellophone.api.Notes;
import cellophone.api.Numbers;
import cellophone.api.Out;
import cellophone.api.Param;
import cellophone.api.Processor;
import cellophone.api.Range;
import cellophone.api.Setup;
import cellophone.api.Shape;
import cellophone.api.Speaker;
import cellophone.api.Tempo;
import cellophone.api.Trigger;
import cellophone.api.Type;
import cellophone.api.Types;
import cellophone.api.Unit;
import cellophone.api.Values;
import cellophone.patch.FormulaModule;
import cellophone.patch.FormulaPlan;
import cellophone.patch.ModulePlan;
import cellophone.patch.Parameter;
import cellophone.patch.TempoModule;
import cellophone.patch.VoicePlan;
import java.lang.reflect.Array;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Consumer;
import java.util.function.LongConsumer;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The {@link Setup} of a module that is going to run. It builds the ports, parameters and state
 * that the module declares.
 */
final class BuildingSetup
    implements VoicePlan.VoiceSetup, FormulaModule.EngineSetup, TempoModule.EngineSetup {
  final Map<String, In<?>> inlets = new LinkedHashMap<>();
  final Map<String, Outlet<?>> outlets = new LinkedHashMap<>();
  final Map<String, LiveParameter> parameters = new LinkedHashMap<>();
  final ModuleState state = new ModuleState();

  private final Node node;
  private final ModulePlan plan;
  private final EngineContext context;
  private final @Nullable VoiceGraph voice;
  private final List<VoiceGraph> graphs = new ArrayList<>();
  private final List<Runnable> closers = new ArrayList<>();

  /** For each input that is read ahead, the samples that its source made before the start. */
  final Map<In<?>, Audio> early = new HashMap<>();

  /** The live number named {@link Clock#RATE}, if the module has one. */
  @Nullable Param rate;

  private boolean clocked;
  private boolean asksForTempo;

  BuildingSetup(Node node, ModulePlan plan, EngineContext context, @Nullable VoiceGraph voice) {
    this.voice = voice;
    this.node = node;
    this.plan = plan;
    this.context = context;
  }

  /** One graph for each voice, if this is a {@code voices} module. */
  List<VoiceGraph> graphs() {
    return graphs;
  }

  @Override
  public VoicePlan declareVoices(int count, ModuleType note, String fallback) {
    VoicePlan voicePlan = requireNonNull(plan.voicePlan());
    plan.parameters().stream()
        .filter(Parameter::isNested)
        .forEach(each -> parameters.put(each.name(), VoiceParameters.of(each, graphs)));
    VoiceGraphBuilder builder =
        new VoiceGraphBuilder(
            voicePlan, parameters, formulaInputs(), context.forVoice(dice().key()));
    Stream.generate(builder::build).limit(count).forEach(graphs::add);
    warmUp(
        "a voice of " + voicePlan.modulesWithoutNote().map(each -> each.type().name()).toList(),
        () -> {
          VoiceGraph spare = builder.buildSpare();
          closers.add(spare::close);
          return new VoiceWarmUp(spare, blockSize());
        });
    return voicePlan;
  }

  @Override
  public Processor evaluateInto(Out<Values> out) {
    AtomicBoolean reported = voice == null ? new AtomicBoolean() : voice.reported(plan);
    return new FormulaEvaluator(this, plan.formulas(), formulaInputs(), out, reported);
  }

  /**
   * One input for each source of the plan's formulas. One outside the voice is the holding
   * module's.
   */
  private List<NewestInlet> formulaInputs() {
    List<NewestInlet> inputs = new ArrayList<>();
    for (FormulaPlan.Source source : plan.formulas().sources()) {
      if (voice != null && source.isOutside()) {
        inputs.add(voice.outer(source));
      } else {
        NewestInlet inlet = new NewestInlet(source.shape(), context.health());
        inlets.put(FormulaPlan.inputName(inputs.size()), inlet);
        inputs.add(inlet);
      }
    }
    return inputs;
  }

  @Override
  public boolean inVoice() {
    return voice != null;
  }

  @Override
  public boolean isGiven(String name) {
    return plan.fields().get(name) != null;
  }

  @Override
  public List<In<Audio>> audioInputs(String name, String help) {
    return plan.input(name).orElseThrow().perSource().stream()
        .map(each -> input(each.name(), Audio.class, help))
        .toList();
  }

  @Override
  public Numbers numbers(String name, Range range, Unit unit, double[] fallback, String help) {
    return plan.parameter(name).orElseThrow() instanceof Parameter.Numeric
        ? Numbers.of(number(name, range, unit, fallback[0], help))
        : Numbers.of(live(name, Types.numbers(range, unit, 1, Limits.STATES), fallback, help));
  }

  /** Whether the module needs a tick at each change of tempo. */
  boolean asksForTempo() {
    return asksForTempo;
  }

  @Override
  public Supplier<Tempo> tempo() {
    asksForTempo = true;
    return () -> context.tempo().at(node.time());
  }

  @Override
  public Processor driveTempo(Out<Values> beats) {
    return new TempoDriver(this, context.tempo(), beats);
  }

  boolean isClocked() {
    return clocked;
  }

  @Override
  public int sampleRate() {
    return context.audio().rate();
  }

  @Override
  public int blockSize() {
    return context.audio().block();
  }

  @Override
  public int lookahead() {
    return context.audio().lookahead();
  }

  @Override
  public int channels() {
    return context.audio().channels();
  }

  @Override
  public List<Speaker> speakers() {
    return plan.speakers();
  }

  @Override
  public <F extends Frame> In<F> input(String name, Class<F> kind, String help) {
    return optionalInput(name, kind, help).orElseThrow();
  }

  @Override
  public In<?> inputOfAny(String name, List<Class<? extends Frame>> kinds, String help) {
    return input(name, requireNonNull(plan.input(name).orElseThrow().shape()).kind(), help);
  }

  @Override
  @SuppressWarnings("unchecked") // the shape has that kind
  public <F extends Frame> Optional<In<F>> optionalInput(String name, Class<F> kind, String help) {
    Shape<?> shape = plan.input(name).orElseThrow().shape();
    if (shape == null) {
      return Optional.empty();
    }
    In<?> inlet;
    if (kind == Notes.class) {
      NoteInlet notes = new NoteInlet(shape.as(Notes.class), context);
      parameters.putIfAbsent(Parameter.Action.NOTE.name(), notes.noteAction());
      inlet = notes;
    } else if (plan.input(name).orElseThrow().isJoined()) {
      inlet = new JoinInlet(shape.as(Values.class), context.health());
    } else {
      inlet =
          kind == Audio.class
              ? new AudioInlet(shape.as(Audio.class), context.crossfadeSamples())
              : new FrameInlet<>(shape, context.health());
    }
    inlets.put(name, inlet);
    return Optional.of((In<F>) inlet);
  }

  @Override
  @SuppressWarnings("unchecked") // the kind is Audio
  public <F extends Frame> Out<F> output(String name, Shape<F> shape, String help) {
    Outlet<F> outlet =
        shape.kind() == Audio.class
            ? (Outlet<F>) new AudioOutlet(node, shape.as(Audio.class))
            : new FrameOutlet<>(node, shape, context);
    outlets.put(name, outlet);
    return outlet;
  }

  @Override
  public Param number(String name, Range range, Unit unit, double fallback, String help) {
    Parameter.Numeric numeric = (Parameter.Numeric) plan.parameter(name).orElseThrow();
    Param param =
        voice == null ? add(name, new LiveNumber(numeric)) : voice.param(plan, numeric, parameters);
    rate = name.equals(Clock.RATE) ? param : rate;
    return param;
  }

  @Override
  @SuppressWarnings("unchecked") // the holder's value was made from the same setting
  public <T> Live<T> live(String name, Type<T> type, T fallback, String help) {
    return voice == null
        ? add(name, new LiveSetting<>(fixed(name, type, fallback, help)))
        : (Live<T>) voice.shared(plan, name);
  }

  @Override
  public <T> T fixed(String name, Type<T> type, T fallback, String help) {
    return fixed(name, type, help).orElse(fallback);
  }

  @Override
  @SuppressWarnings("unchecked") // the same call read it when the patch was checked
  public <T> Optional<T> fixed(String name, Type<T> type, String help) {
    return Optional.ofNullable(((Parameter.Setting<T>) plan.parameter(name).orElseThrow()).value());
  }

  @Override
  public Trigger trigger(String name, String help) {
    parameters.put(name, (scheduled, now) -> true);
    return () -> name.equals(node.parameters().fired());
  }

  @Override
  public void action(
      String name, List<Argument> arguments, String help, Consumer<double[]> handler) {
    parameters.put(name, new LiveAction(arguments, handler));
  }

  private <P extends LiveParameter> P add(String name, P parameter) {
    parameters.put(name, parameter);
    return parameter;
  }

  @Override
  public void refuse(String name, String why) {
    throw new IllegalStateException("'" + name + "' passed the check, but: " + why);
  }

  @Override
  public void warn(String name, String why) {
    // The warning was collected when the patch was checked.
  }

  @Override
  public LongState longState(String name) {
    return state.add(name, new LongState());
  }

  @Override
  public DoubleState doubleState(String name) {
    return state.add(name, new DoubleState());
  }

  @Override
  public <A> Supplier<A> state(String name, Class<A> arrayType, int length) {
    A array = arrayType.cast(Array.newInstance(arrayType.getComponentType(), length));
    return constant(state.add(name, array));
  }

  @Override
  public <F extends Frame> Supplier<F> state(String name, Shape<F> shape) {
    return constant(state.add(name, shape.newFrame()));
  }

  @Override
  public <T> Supplier<T> scratch(long bytes, Supplier<T> maker) {
    return constant(maker.get());
  }

  private static <T> Supplier<T> constant(T value) {
    return () -> value;
  }

  @Override
  public Clock clock() {
    clocked = true;
    return node::wakeAt;
  }

  @Override
  public Dice dice() {
    return new NodeDice(node, plan.key(), context.seed());
  }

  @Override
  public Alarm alarm() {
    return newAlarm();
  }

  Health.ModuleAlarm newAlarm() {
    Health.ModuleAlarm alarm = context.health().newAlarm(plan.name());
    context.health().register(alarm);
    closers.add(() -> context.health().unregister(alarm));
    return alarm;
  }

  @Override
  public Runnable background(Runnable work) {
    BackgroundTasks.Task task = context.backgroundTasks().add(work);
    closers.add(task::cancel);
    return task;
  }

  @Override
  public LongConsumer stepper(In<?> input) {
    return ((Inlet<?>) input)::step;
  }

  @Override
  public Supplier<Audio> readAhead(In<Audio> input, int samples) {
    early.put(input, Shape.audio(input.shape().channels(), samples).newFrame());
    return constant(requireNonNull(early.get(input)));
  }

  void close() {
    closers.forEach(Runnable::run);
    graphs.forEach(VoiceGraph::close);
  }

  @Override
  public Bands bands() {
    return node.isAudio() ? Bands.single() : context.bands();
  }

  @Override
  public void warmUp(String kernel, Supplier<Runnable> exercise) {
    context.warmUp().add(kernel, exercise);
  }
}
