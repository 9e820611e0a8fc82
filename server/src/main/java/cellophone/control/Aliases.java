package cellophone.control;

import static java.util.Objects.requireNonNull;

import cellophone.api.Range;
import cellophone.api.Types;
import cellophone.builtin.Sensor;
import cellophone.builtin.Tuio;
import cellophone.builtin.TuioProfile;
import cellophone.patch.ControlBinding;
import cellophone.patch.Follow;
import cellophone.patch.ModulePlan;
import cellophone.patch.Parameter;
import cellophone.patch.ParameterRef;
import cellophone.patch.Patch;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * Translates the addresses that a patch's {@code controls}, sensors and trackers take into its
 * parameters'.
 */
public final class Aliases {
  /**
   * The address to which a MIDI input sends a control change. Its arguments are the device as the
   * patch names it, the channel, the controller's number and the value.
   */
  public static final String CONTROLLER = "/server/cc";

  @FunctionalInterface
  private interface Alias {
    void translate(Message message, List<Message> into) throws BadMessage;
  }

  private final AliasTable<Alias> aliases;

  /** For the sensors that listen on other machines. They only refuse. */
  private final AliasTable<Alias> remote;

  /** The {@code tuio} modules that listen on this machine. */
  private final List<ModulePlan> trackers = new ArrayList<>();

  Aliases(Patch patch, Predicate<String> isOwnAddress) {
    aliases = new AliasTable<>(isOwnAddress);
    remote = new AliasTable<>(isOwnAddress);
    for (ModulePlan module : patch.modules().values()) {
      if (module.type() instanceof Tuio && !patch.placement().remote().contains(module.key())) {
        trackers.add(module);
        TuioProfile.ALL.forEach(profile -> aliases.bind(profile.address()));
      }
    }
    for (ControlBinding binding : patch.controls()) {
      if (binding.cc() < 0) {
        add(
            binding.osc(),
            (message, into) -> translateFader(binding, message, binding.argument(), into));
      } else {
        add(CONTROLLER, (message, into) -> translateControlChange(binding, message, into));
      }
    }
    patch.modules().values().stream()
        .filter(module -> module.type() instanceof Sensor)
        .forEach(
            sensor -> {
              List<?> addresses = (List<?>) requireNonNull(sensor.setting(Sensor.ADDRESS));
              for (int i = 0; i < addresses.size(); i++) {
                int first = i;
                if (patch.placement().remote().contains(sensor.key())) {
                  remote.bind((String) addresses.get(i)).add(remoteSensor(sensor));
                  continue;
                }
                add(
                    (String) addresses.get(i),
                    (message, into) ->
                        translateReadings(sensor, first, addresses.size() > 1, message, into));
              }
            });
  }

  private static Alias remoteSensor(ModulePlan sensor) {
    return (message, into) -> {
      throw message.refuse("the sensor '" + sensor.name() + "' listens on another machine");
    };
  }

  private void add(String address, Alias alias) {
    aliases.bind(address).add(alias);
  }

  private @Nullable List<Alias> find(String key) {
    List<Alias> local = aliases.find(key);
    return local != null ? local : remote.find(key);
  }

  /** Whether the canonical address is an alias. */
  boolean has(String key) {
    return find(key) != null;
  }

  /**
   * The messages to our own addresses that a bundle stands for. Any other address is left as it is.
   */
  List<Message> translate(List<Message> messages) throws BadMessage {
    if (aliases.isEmpty() && remote.isEmpty()) {
      return messages;
    }
    List<Message> ours = new ArrayList<>();
    for (Message message : messages) {
      List<Alias> found = find(AddressSpace.canonical(message.address()));
      if (found == null) {
        ours.add(message);
        continue;
      }
      for (Alias alias : found) {
        alias.translate(message, ours);
      }
    }
    if (!trackers.isEmpty()) {
      translateTuio(messages, ours);
    }
    return ours;
  }

  /** A frame of TUIO takes several messages, which become one for each module that wants it. */
  private void translateTuio(List<Message> messages, List<Message> into) throws BadMessage {
    Map<TuioProfile, TuioBundle> unfinished = new LinkedHashMap<>();
    List<TuioBundle> bundles = new ArrayList<>();
    for (Message message : messages) {
      TuioProfile profile = TuioProfile.at(message.address()).orElse(null);
      if (profile != null && unfinished.computeIfAbsent(profile, TuioBundle::new).add(message)) {
        bundles.add(requireNonNull(unfinished.remove(profile)));
      }
    }
    bundles.addAll(unfinished.values());
    for (TuioBundle bundle : bundles) {
      for (ModulePlan tracker : trackers) {
        if (((List<?>) requireNonNull(tracker.setting(Tuio.KINDS)))
            .contains(bundle.profile().kind())) {
          into.add(
              new Message(tracker.path().parameter(Tuio.TRACK).address(), bundle.toArguments()));
        }
      }
    }
  }

  private static void translateControlChange(
      ControlBinding binding, Message message, List<Message> into) throws BadMessage {
    if (message.arguments().size() != 4) {
      throw message.refuse("expected a device, a channel, a controller and a value");
    } else if (message.arguments().get(0).equals(binding.device())
        && (binding.channel() == 0 || binding.channel() == message.read(1, Types.whole(1, 16)))
        && binding.cc() == message.read(2, Types.whole(0, 127))) {
      translateFader(
          binding,
          Message.of(message.address(), message.read(3, Types.whole(0, 127)) / 127.0),
          0,
          into);
    }
  }

  private static void translateFader(
      ControlBinding binding, Message message, int index, List<Message> into) throws BadMessage {
    ParameterRef to = binding.to();
    Message one =
        new Message(message.address(), message.arguments().stream().skip(index).limit(1).toList());
    if (to == null || !(to.parameter() instanceof Parameter.Settable)) {
      if (one.fires()) {
        into.add(
            to == null ? Message.of(requireNonNull(binding.send())) : Message.of(to.address()));
      }
    } else if (one.arguments().isEmpty()) {
      throw message.refuse("expected a number from 0 to 1 as argument " + index);
    } else if (binding.range() == null) {
      into.add(
          Message.of(to.address() + AddressForm.NORM.suffix(), one.number(0, AddressForm.FADER)));
    } else {
      Follow.Span span = binding.range();
      boolean log =
          to.parameter() instanceof Parameter.Numeric numeric
              && numeric.type().range().curve() == Range.Curve.LOG
              && span.from() * span.to() > 0;
      into.add(
          Message.of(
              to.address(),
              span.written(
                  (log ? Range.Curve.LOG : Range.Curve.LINEAR)
                      .between(span.from(), span.to(), one.number(0, AddressForm.FADER)))));
    }
  }

  /**
   * Puts each run of readings into the sensor. A sensor with an address for each value takes one.
   */
  private static void translateReadings(
      ModulePlan sensor, int first, boolean single, Message message, List<Message> into)
      throws BadMessage {
    List<@Nullable Number> readings = SensorReadings.of(message);
    int end = single ? Math.min(1, readings.size()) : readings.size();
    for (int at = 0; at < end; at++) {
      List<Object> run = new ArrayList<>(List.of(first + at));
      for (; at < end && readings.get(at) != null; at++) {
        run.add(requireNonNull(readings.get(at)));
      }
      if (run.size() > 1) {
        into.add(new Message(sensor.path().parameter(Sensor.PUT).address(), run));
      }
    }
  }
}
