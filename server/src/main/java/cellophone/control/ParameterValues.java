package cellophone.control;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import cellophone.api.Beats;
import cellophone.engine.CommandBatch;
import cellophone.engine.Engine;
import cellophone.engine.ParameterValue;
import cellophone.engine.ScheduledCommand;
import cellophone.patch.Catalog;
import cellophone.patch.Form;
import cellophone.patch.Literals;
import cellophone.patch.ModulePlan;
import cellophone.patch.Parameter;
import cellophone.patch.Patch;
import cellophone.patch.TempoModule;
import cellophone.patch.WrittenValues;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * The value that each parameter has, or will have once the commands and the rebuild that are on
 * their way have landed. Thread-safe.
 */
public final class ParameterValues {
  /** A value that a command sets, and the parameter as it was declared then. */
  private record Sent(
      Object value, ScheduledCommand command, AddressSpace.ParameterAddress target) {}

  private final Engine engine;
  private final Supplier<AddressSpace> addresses;

  /** The last value that was sent to each canonical address. */
  private final Map<String, Sent> sent = new HashMap<>();

  private @Nullable AddressSpace prunedFor;

  ParameterValues(Engine engine, Supplier<AddressSpace> addresses) {
    this.engine = engine;
    this.addresses = addresses;
  }

  /**
   * Null for a setting that the patch leaves out. A live number may give a {@link ValueInBeats}.
   */
  public synchronized @Nullable Object get(AddressSpace.ParameterAddress target) {
    return read(newest(target)).value;
  }

  /** The message that tells the value. */
  public synchronized Message report(AddressSpace.ParameterAddress target, AddressForm form) {
    AddressSpace.ParameterAddress newest = newest(target);
    return report(newest, form, read(newest).value);
  }

  /**
   * The message that tells the value, unless a subscriber has that value already. No {@link
   * EchoFilter} runs meanwhile, so a value that the subscriber is just setting is not echoed.
   *
   * @param known what the subscriber has, by canonical address with its suffix; it is updated
   */
  public synchronized @Nullable Message reportIfNew(
      AddressSpace.ParameterAddress target, AddressForm form, Map<String, Object> known) {
    AddressSpace.ParameterAddress newest = newest(target);
    Object value = read(newest).value;
    Object entry = requireNonNullElse(value, "");
    return Objects.deepEquals(known.put(target.key() + form.suffix(), entry), entry)
        ? null
        : report(newest, form, value);
  }

  /** After a rebuild the parameter may no longer have a 0..1 form. */
  private static Message report(
      AddressSpace.ParameterAddress target, AddressForm form, @Nullable Object value) {
    return (form.reports(target.parameter()) ? form : AddressForm.PLAIN).report(target, value);
  }

  /** All live values but the master's own, as a scene has them, by canonical address. */
  public synchronized Map<String, Object> asScene() {
    AddressSpace newest = addresses.get();
    Map<String, Object> scene = new LinkedHashMap<>();
    for (AddressSpace.ParameterAddress target : inScenes(newest)) {
      ModulePlan module = target.module();
      Parameter.Settable settable = (Parameter.Settable) target.parameter();
      Current current = read(target);
      scene.put(
          target.key(),
          module.isFollowing(settable.name()) && !current.overridden
              ? Literals.toPlain(newest.patch().literal(module.key(), settable.name()))
              : requireNonNull(
                  settable.write(
                      current.value instanceof ValueInBeats timed
                          ? timed.beats()
                          : current.value)));
    }
    return scene;
  }

  /** The parameters that a stored scene has. */
  static List<AddressSpace.ParameterAddress> inScenes(AddressSpace addresses) {
    boolean hasTempo = addresses.patch().usesTempo();
    return addresses.parameters().stream()
        .filter(
            target ->
                target.parameter() instanceof Parameter.Settable settable
                    && !settable.isShape()
                    && (!target.module().key().equals(Catalog.MASTER)
                        || (hasTempo && TempoModule.isInScenes(settable.name()))))
        .toList();
  }

  /**
   * The value that a live parameter has or ramps to, as {@link Parameter.Settable#write} gives it.
   * Null for a shape, and for a number that is following.
   */
  synchronized @Nullable Object goal(AddressSpace.ParameterAddress target) {
    Parameter.Settable parameter = (Parameter.Settable) target.parameter();
    if (parameter.isShape()) {
      return null;
    }
    Current current = read(target);
    if (!current.overridden && target.module().isFollowing(parameter.name())) {
      return null;
    }
    Object goal = current.rampsTo == null ? current.value : withinRange(current.rampsTo, parameter);
    if (goal instanceof ValueInBeats timed && parameter instanceof Parameter.Numeric numeric) {
      // A message's beats may lie outside the range, but a patch's may not.
      double unclamped = timed.beats().in(numeric.type().unit(), engine.tempo().at(engine.time()));
      boolean fits = WrittenValues.same(unclamped, timed.number());
      goal = fits || timed.beats().equals(numeric.beats()) ? timed.beats() : timed.number();
    }
    return parameter.write(goal);
  }

  /** Takes note of the values that a batch is about to set. */
  synchronized void expect(
      List<CommandList.Assignment> assignments, CommandBatch batch, EchoFilter echoes) {
    AddressSpace newest = addresses.get();
    if (!newest.equals(prunedFor)) {
      prunedFor = newest;
      sent.keySet().removeIf(key -> newest.parameter(key) == null);
    }
    for (CommandList.Assignment each : assignments) {
      boolean hasCommand = each.command() != CommandList.Assignment.NO_COMMAND;
      if (hasCommand && batch.commands().get(each.command()).command().on() != null) {
        // Like a timed bundle's, its value shows when it lands.
        continue;
      } else if (hasCommand) {
        sent.put(
            each.target().key(),
            new Sent(each.value(), batch.commands().get(each.command()), each.target()));
      }
      if (each.asSent()) {
        echoes.senderKnows(each.target().key() + each.form().suffix(), each.value());
      }
    }
  }

  /** The caller's target may be of an earlier patch. One that has gone keeps its last form. */
  private AddressSpace.ParameterAddress newest(AddressSpace.ParameterAddress target) {
    AddressSpace.ParameterAddress now = addresses.get().parameter(target.key());
    return now != null && now.parameter() instanceof Parameter.Settable ? now : target;
  }

  private record Current(@Nullable Object value, boolean overridden, @Nullable Object rampsTo) {
    Current(@Nullable Object value, boolean overridden) {
      this(value, overridden, null);
    }
  }

  @SuppressWarnings("ReferenceEquality") // a patch is never changed, only replaced
  private Current read(AddressSpace.ParameterAddress target) {
    if (Form.isAddress(target.key())) {
      return new Current(FormControls.value(engine, target), false);
    }
    Parameter.Settable parameter = (Parameter.Settable) target.parameter();
    Sent last = sent.get(target.key());
    // Asked before the engine is, so that a command which lands in between is seen by one or the
    // other.
    boolean waiting = last != null && !last.command.isDone();
    Patch playing;
    ParameterValue live;
    do {
      playing = engine.patch();
      live = engine.read(target.module(), parameter.name());
    } while (playing != engine.patch());
    boolean kept = keepsValue(playing.modules().get(target.module().key()), target);
    if (last != null && (waiting || !kept) && keepsValue(last.target.module(), target)) {
      return new Current(withinRange(last.value, parameter), true);
    }
    // Once the engine has taken over, an old command must not come back with a later edit.
    sent.remove(target.key());
    return live != null && kept
        ? new Current(
            withinRange(
                live.beats() != null && Double.isNaN(live.rampTarget())
                    ? live.beats()
                    : live.value(),
                parameter),
            live.overridden(),
            Double.isNaN(live.rampTarget())
                ? null
                : requireNonNullElse(live.beats(), live.rampTarget()))
        : new Current(
            parameter instanceof Parameter.Numeric numeric
                ? withinRange(numeric.given(), numeric)
                : parameter.value(),
            false);
  }

  /**
   * Whether a live value that the parameter had in an earlier plan of its module survives the
   * rebuild. It does unless the patch says something else of it now, or it is of another kind.
   */
  @SuppressWarnings("ReferenceEquality") // a plan is never changed, only replaced
  private static boolean keepsValue(
      @Nullable ModulePlan earlier, AddressSpace.ParameterAddress target) {
    ModulePlan module = target.module();
    Parameter.Settable now = (Parameter.Settable) target.parameter();
    return earlier == module
        || (earlier != null
            && earlier.type().equals(module.type())
            && earlier.parameter(now.name()).orElse(null) instanceof Parameter.Settable before
            && before.getClass() == now.getClass()
            && before.isShape() == now.isShape()
            && Objects.equals(before.writtenValue(), now.writtenValue())
            && Objects.equals(earlier.follows().get(now.name()), module.follows().get(now.name())));
  }

  /** A rebuild may narrow a number's range. */
  private Object withinRange(Object value, Parameter.Settable parameter) {
    if (!(parameter instanceof Parameter.Numeric numeric)) {
      return value;
    } else if (value instanceof Beats beats) {
      double number = beats.in(numeric.type().unit(), engine.tempo().at(engine.time()));
      return new ValueInBeats(numeric.type().range().clamp(number), beats);
    }
    return numeric.type().range().clamp((Double) value);
  }
}
