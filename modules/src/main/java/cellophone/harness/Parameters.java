package cellophone.harness;

import cellophone.api.Argument;
import cellophone.api.BadValue;
import cellophone.api.Beats;
import cellophone.api.Clock;
import cellophone.api.Live;
import cellophone.api.Names;
import cellophone.api.NumberType;
import cellophone.api.Param;
import cellophone.api.Period;
import cellophone.api.Place;
import cellophone.api.Tempo;
import cellophone.api.Trigger;
import cellophone.api.Type;
import cellophone.api.Types;
import cellophone.api.internal.BeatsReader;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.PriorityQueue;
import java.util.Queue;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.LongPredicate;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** One module's parameters, triggers and actions, and the commands that wait for their samples. */
final class Parameters {
  /**
   * @param needsTurn whether it is a trigger or an action, which cannot share a trigger's tick
   * @param change takes the sample, and returns whether the module should hear of it
   */
  private record Command(long time, long serial, boolean needsTurn, LongPredicate change) {}

  private record Action(List<Argument> arguments, Consumer<double[]> handler) {}

  private final Harness.Options options;
  private final Runnable requireBuilt;
  private final Map<String, LiveNumber> numbers = new HashMap<>();
  private final Map<String, LiveSetting<?>> settings = new HashMap<>();
  private final Map<String, Supplier<Object>> written = new HashMap<>();
  private final Set<String> triggers = new HashSet<>();
  private final Map<String, Action> actions = new HashMap<>();
  private final Queue<Command> commands =
      new PriorityQueue<>(Comparator.comparingLong(Command::time).thenComparing(Command::serial));

  private long serial;
  private @Nullable String fired;
  private boolean changed;

  /** The start of the first block for which the ramps have not moved yet. */
  private long nextBlock;

  /** When a reader has asked for a step. */
  private long stepTime = Clock.NEVER;

  Parameters(Harness.Options options, Runnable requireBuilt) {
    this.options = options;
    this.requireBuilt = requireBuilt;
  }

  /** The initial value is a Double or {@link Beats}. */
  Param addNumber(String name, NumberType type, Object initial) {
    LiveNumber number = new LiveNumber(type, initial);
    numbers.put(name, number);
    written.put(name, () -> type.write(number.value));
    return number;
  }

  <T> Live<T> addLive(String name, Type<T> type, T initial) {
    LiveSetting<T> setting = new LiveSetting<>(type, initial);
    settings.put(name, setting);
    written.put(name, () -> type.write(setting.value));
    return setting;
  }

  <T> T addFixed(String name, Type<T> type, T value) {
    written.put(name, () -> type.write(value));
    return value;
  }

  Trigger addTrigger(String name) {
    triggers.add(name);
    return () -> name.equals(fired);
  }

  void addAction(String name, List<Argument> arguments, Consumer<double[]> handler) {
    actions.put(name, new Action(arguments, handler));
  }

  Object written(String name) {
    return find("value", name, written).get();
  }

  void set(long time, String name, String text) {
    LiveNumber number = numbers.get(name);
    if (number == null) {
      send(time, false, find("live parameter", name, settings).change(name, text));
      return;
    }
    Object value =
        read(name, literal -> BeatsReader.readEither(number.type, literal, number.tempo), text);
    send(time, false, now -> number.set(value, now));
  }

  void ramp(long time, String name, double value, double seconds) {
    LiveNumber number = find("live number", name, numbers);
    double target = number.type.range().clamp(value);
    long samples = Math.round(seconds * options.sampleRate);
    send(time, false, now -> number.move(target, samples, now));
  }

  void fire(long time, String name) {
    if (!triggers.contains(name)) {
      throw unknown("trigger", name, triggers);
    }
    send(
        time,
        true,
        now -> {
          fired = name;
          return true;
        });
  }

  void act(long time, String name, double[] given) {
    Action action = find("action", name, actions);
    int declared = action.arguments.size();
    double[] values = new double[Math.max(given.length, declared)];
    for (int i = 0; i < values.length; i++) {
      Argument argument = declared == 0 ? null : action.arguments.get(Math.min(i, declared - 1));
      if (argument == null
          || (i >= declared && !argument.repeats())
          || (i >= given.length && argument.fallback().isEmpty())) {
        throw new IllegalArgumentException(
            "'" + name + "' takes " + action.arguments.stream().map(Argument::name).toList());
      }
      values[i] =
          argument.range().clamp(i < given.length ? given[i] : argument.fallback().orElseThrow());
    }
    send(
        time,
        true,
        now -> {
          action.handler.accept(values);
          return true;
        });
  }

  private void send(long time, boolean needsTurn, LongPredicate change) {
    commands.add(new Command(time, serial++, needsTurn, change));
  }

  static <T> T find(String what, String name, Map<String, T> known) {
    T found = known.get(name);
    if (found == null) {
      throw unknown(what, name, known.keySet());
    }
    return found;
  }

  private static IllegalArgumentException unknown(String what, String name, Set<String> known) {
    return new IllegalArgumentException(
        "the module has no " + what + " '" + name + "'" + Names.suggest(name, known));
  }

  private static <T> T read(String name, Types.Reading<T> reading, String text) {
    try {
      return reading.read(FlowReader.value(text, Place.MESSAGE));
    } catch (BadValue e) {
      throw new IllegalArgumentException(name + ": " + e.why(), e);
    }
  }

  /** Fires {@code step} then if {@code rate} is 0. Returns false if the module has no step. */
  boolean requestStep(long time) {
    LiveNumber rate = numbers.get(Clock.RATE);
    if (triggers.contains(Clock.STEP) && rate != null && rate.value == 0) {
      stepTime = time;
    }
    return triggers.contains(Clock.STEP);
  }

  /** The sample at which a command or a ramp next needs a tick. */
  long due() {
    long due = Math.min(stepTime, commands.isEmpty() ? Clock.NEVER : commands.element().time);
    for (LiveNumber number : numbers.values()) {
      due = number.rampLength > 0 ? Math.min(due, nextBlock) : due;
    }
    return due;
  }

  /** Moves the ramps, once a block. */
  void advanceRamps(long now) {
    if (now >= nextBlock) {
      long start = now - now % options.blockSize;
      nextBlock = start + options.blockSize;
      for (LiveNumber number : numbers.values()) {
        changed |= number.advance(start);
      }
    }
  }

  /**
   * Applies the commands that are due, and returns whether anything has changed. Triggers and
   * actions wait until the module has started, and for the tick after another trigger.
   */
  boolean apply(long now, boolean started) {
    fired = stepTime <= now ? Clock.STEP : null;
    stepTime = stepTime <= now ? Clock.NEVER : stepTime;
    while (!commands.isEmpty() && commands.element().time <= now) {
      if (commands.element().needsTurn && (!started || fired != null)) {
        break;
      }
      changed |= commands.remove().change.test(now);
    }
    boolean news = changed;
    changed = false;
    return news;
  }

  boolean hasFired() {
    return fired != null;
  }

  private final class LiveNumber implements Param {
    private final NumberType type;
    private final double initial;
    private double value;
    private double from;
    private double target;
    private long rampStart;
    private long rampLength;

    private final Tempo tempo = options.tempo();
    private @Nullable Beats beats;

    LiveNumber(NumberType type, Object given) {
      this.type = type;
      set(given, 0);
      initial = given instanceof Double plain ? plain : value;
    }

    boolean set(Object given, long now) {
      Beats inBeats = given instanceof Beats each ? each : null;
      double wanted = inBeats == null ? (Double) given : inBeats.in(type.unit(), tempo);
      boolean changed = move(wanted, 0, now) || inBeats != null;
      beats = value > 0 && value == wanted ? inBeats : null;
      return changed;
    }

    @Override
    public @Nullable Period period() {
      return beats;
    }

    @Override
    public Tempo tempo() {
      return tempo;
    }

    @Override
    public double value() {
      requireBuilt.run();
      return value;
    }

    @Override
    public double initial() {
      return initial;
    }

    boolean move(double to, long samples, long now) {
      beats = null;
      from = value;
      target = to;
      rampStart = now;
      rampLength = samples;
      return samples == 0 && take(to);
    }

    boolean advance(long blockStart) {
      if (rampLength == 0) {
        return false;
      }
      double share = (double) (blockStart - rampStart) / rampLength;
      rampLength = share < 1 ? rampLength : 0;
      return take(share < 1 ? type.range().ramp(from, target, share) : target);
    }

    private boolean take(double wanted) {
      double before = value;
      value = type.range().clamp(wanted);
      return value != before;
    }
  }

  private final class LiveSetting<T> implements Live<T> {
    private final Type<T> type;
    private final T initial;
    private T value;

    LiveSetting(Type<T> type, T initial) {
      this.type = type;
      this.initial = initial;
      value = initial;
    }

    @Override
    public T get() {
      requireBuilt.run();
      return value;
    }

    @Override
    public T initial() {
      return initial;
    }

    LongPredicate change(String name, String text) {
      T next = read(name, literal -> BeatsReader.readAt(type, literal, options.tempo()), text);
      if (!type.shaping(next).equals(type.shaping(initial))) {
        throw new IllegalArgumentException(name + ": that value would rebuild the module");
      }
      return now -> {
        value = next;
        return true;
      };
    }
  }
}
