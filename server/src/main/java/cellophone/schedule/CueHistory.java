package cellophone.schedule;

import static java.util.Objects.requireNonNull;

import cellophone.control.AddressForm;
import cellophone.control.AddressSpace;
import cellophone.control.Controller;
import cellophone.control.Message;
import cellophone.engine.Command;
import cellophone.engine.Engine;
import cellophone.engine.ParameterValue;
import cellophone.patch.MessageSpec;
import cellophone.patch.Parameter;
import cellophone.patch.Schedule;
import cellophone.support.Instants;
import java.time.Instant;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.PriorityQueue;
import org.jspecify.annotations.Nullable;

/**
 * Works out the messages that bring a piece to where its cues would have it, had it run all along.
 * One instance serves one catch-up.
 */
final class CueHistory {
  /** Morphs that each begin before the last is over are followed back no further than this. */
  private static final int MAX_CHAIN = 1000;

  private final Engine engine;
  private final Controller controller;
  private final AddressSpace addresses;
  private final Schedule schedule;
  private final Instant now;
  private final Map<MessageSpec, CueEffect> effects = new HashMap<>();

  /** The last occurrence of each cue that leaves a state behind, in order. */
  private final List<Schedule.DueCue> latest;

  CueHistory(Engine engine, Controller controller, Instant now) {
    this.engine = engine;
    this.controller = controller;
    this.now = now;
    addresses = controller.addresses();
    schedule = addresses.patch().automation().schedule();
    latest = schedule.lastCues(now).stream().filter(cue -> effect(cue).lasting()).toList();
  }

  /**
   * For a piece that was last up to date at an earlier time. What was set by hand stays, unless a
   * cue has set it since.
   *
   * @param since that time; null for a piece that has only the patch's values
   */
  List<Message> forwardFrom(@Nullable Instant since) {
    Map<String, Schedule.DueCue> lastSetter = new HashMap<>();
    latest.forEach(
        cue -> effect(cue).commands().keySet().forEach(address -> lastSetter.put(address, cue)));
    List<Message> messages = new ArrayList<>();
    for (Schedule.DueCue cue : latest) {
      boolean missed = since == null || cue.at().isAfter(since);
      double left = secondsLeft(cue, now);
      for (String address : effect(cue).commands().keySet()) {
        if (!cue.equals(lastSetter.get(address)) || !isNumber(address)) {
          continue;
        }
        if (missed && left > 0) {
          valueNow(address, since).ifPresent(value -> messages.add(Message.of(address, value)));
        } else if (!missed && isStillMorphing(address, cue, requireNonNull(since))) {
          messages.addAll(resumeMorph(address, cue, since));
        }
      }
      if (missed) {
        messages.add(withMorph(cue, left));
      }
    }
    return messages;
  }

  /** For a piece that has been played at a later time, by a clock that was wrong. */
  List<Message> backFrom(Instant later) {
    List<Schedule.DueCue> premature =
        schedule.lastCues(later).stream()
            .filter(cue -> effect(cue).lasting() && secondsLeft(cue, now) > 0)
            .toList();
    if (premature.isEmpty()) {
      return List.of();
    }
    List<Message> messages = new ArrayList<>();
    premature.stream()
        .flatMap(cue -> effect(cue).commands().keySet().stream())
        .distinct()
        .forEach(address -> asInThePatch(address).ifPresent(messages::add));
    messages.addAll(forwardFrom(null));
    return messages;
  }

  private Optional<Message> asInThePatch(String address) {
    AddressSpace.ParameterAddress target = target(address);
    if (!(target.parameter() instanceof Parameter.Settable settable)) {
      return Optional.empty();
    } else if (target.module().isFollowing(settable.name())) {
      return Optional.of(Message.of(address + AddressForm.FOLLOW.suffix()));
    }
    return Optional.of(
        settable instanceof Parameter.Numeric numeric
            ? Message.of(address, requireNonNull(numeric.writtenValue()))
            : AddressForm.PLAIN.report(target, settable.value()));
  }

  /**
   * The cue's message, with only so many seconds of its morph. Scenes and ramps both take them
   * second.
   */
  private Message withMorph(Schedule.DueCue cue, double seconds) {
    MessageSpec spec = cue.message();
    return effect(cue).seconds() == 0
        ? Message.of(spec)
        : Message.of(
            spec.address(), Message.of(spec).withUnitsJoined().arguments().get(0), seconds);
  }

  /**
   * Whether the number was on its way in that cue's morph at that time, and nobody had stopped it.
   */
  private boolean isStillMorphing(String address, Schedule.DueCue cue, Instant then) {
    ParameterValue live = live(address);
    return secondsLeft(cue, then) > 0
        && live != null
        && (effect(cue).commands().get(address) instanceof Command.SetNumber set
            ? (set.beats() == null
                ? live.rampTarget() == set.value()
                : set.beats().equals(live.beats()) && !Double.isNaN(live.rampTarget()))
            : !live.overridden() && !Double.isNaN(live.rampTarget()));
  }

  /** The engine's ramp has stood still meanwhile, so it is replaced by what is left of it. */
  private List<Message> resumeMorph(String address, Schedule.DueCue cue, Instant since) {
    double left = secondsLeft(cue, now);
    if (effect(cue).commands().get(address) instanceof Command.SetNumber set) {
      return List.of(
          Message.of(address, valueNow(address, since).orElseThrow()),
          Message.of(
              address + AddressForm.RAMP.suffix(),
              set.beats() == null ? (Object) set.value() : set.beats().toString(),
              left));
    }
    return left > 0 ? List.of() : List.of(Message.of(address + AddressForm.FOLLOW.suffix()));
  }

  /**
   * Goes back through the cues that set a number until one had finished before the next began, and
   * then forward through their morphs. Empty if that starts from a followed value, which is
   * unknown.
   */
  private Optional<Double> valueNow(String address, @Nullable Instant since) {
    PriorityQueue<Schedule.DueCue> earlier = new PriorityQueue<>(Comparator.reverseOrder());
    latest.stream()
        .filter(cue -> effect(cue).commands().containsKey(address))
        .forEach(earlier::add);
    Deque<Morph> chain = new ArrayDeque<>();
    Parameter.Numeric numeric = (Parameter.Numeric) target(address).parameter();
    ParameterValue live = since == null ? null : live(address);
    double value =
        live != null
            ? (Double) live.value()
            : target(address).module().isFollowing(numeric.name()) ? Double.NaN : numeric.value();
    for (Instant end = now; !earlier.isEmpty() && chain.size() < MAX_CHAIN; ) {
      Schedule.DueCue cue = earlier.remove();
      double to =
          effect(cue).commands().get(address) instanceof Command.SetNumber set
              ? set.value()
              : Double.NaN;
      if (since != null && !cue.at().isAfter(since)) {
        if (isStillMorphing(address, cue, since)) {
          chain.push(new Morph(to, Instants.secondsBetween(since, end) / secondsLeft(cue, since)));
        }
        break;
      } else if (secondsLeft(cue, end) == 0) {
        value = to;
        break;
      }
      chain.push(new Morph(to, Instants.secondsBetween(cue.at(), end) / effect(cue).seconds()));
      end = cue.at();
      schedule.previous(cue).ifPresent(earlier::add);
    }
    for (Morph morph : chain) {
      // A morph towards a followed value is taken to have stayed where it began.
      value =
          Double.isNaN(morph.to)
              ? value
              : morph.share >= 1 ? morph.to : numeric.ramp(value, morph.to, morph.share);
    }
    return Double.isNaN(value) ? Optional.empty() : Optional.of(value);
  }

  /** A morph towards a number, and the share of it that had passed when the next one began. */
  private record Morph(double to, double share) {}

  /** The seconds from that time until the cue's morph is over; 0 if it is. */
  private double secondsLeft(Schedule.DueCue cue, Instant then) {
    return Math.max(0, effect(cue).seconds() - Instants.secondsBetween(cue.at(), then));
  }

  private CueEffect effect(Schedule.DueCue cue) {
    return effects.computeIfAbsent(cue.message(), message -> CueEffect.of(message, controller));
  }

  private boolean isNumber(String address) {
    return target(address).parameter() instanceof Parameter.Numeric;
  }

  private AddressSpace.ParameterAddress target(String address) {
    return requireNonNull(addresses.parameter(address), address);
  }

  private @Nullable ParameterValue live(String address) {
    ParameterValue live = engine.read(target(address).module(), target(address).parameter().name());
    return live != null && live.value() instanceof Double ? live : null;
  }
}
