package cellophone.schedule;

import static java.util.Objects.requireNonNull;
import static java.util.stream.Collectors.joining;

import cellophone.api.Clock;
import cellophone.control.BadMessage;
import cellophone.control.Controller;
import cellophone.control.FormStart;
import cellophone.control.Message;
import cellophone.control.PlannedValues;
import cellophone.engine.Command;
import cellophone.patch.AudioSettings;
import cellophone.patch.Catalog;
import cellophone.patch.Firing;
import cellophone.patch.Form;
import cellophone.patch.FormModule;
import cellophone.patch.FormWalk;
import cellophone.patch.GridTime;
import cellophone.patch.Length;
import cellophone.patch.MessageSpec;
import cellophone.patch.Patch;
import cellophone.patch.PlannedForm;
import cellophone.patch.RuleDetector;
import cellophone.patch.Schedule;
import cellophone.patch.TempoModule;
import cellophone.patch.WhenRule;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.PriorityQueue;
import java.util.Queue;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Goes through a show from one event to the next, without an engine: its hours, cues, sections and
 * tempo, and the rules that a {@link PlannedRule} can follow. It is what a run does that nobody
 * sends anything. For one thread.
 */
public final class Itinerary {
  /**
   * Something that happens in the show.
   *
   * @param what the section's name; a cue's or a rule's first message; or why one was refused
   * @param morph the seconds until all that it has set is in force
   */
  public record Event(Kind kind, Instant at, String what, double morph) {}

  public enum Kind {
    OPENING,
    CLOSING,
    /** Also at the start, and whether or not the gallery is open. */
    SECTION,
    CUE,
    RULE,
    REFUSAL
  }

  /**
   * Messages that wait for their sample.
   *
   * @param at when the cue or the rule came due
   * @param jumpsAt the first sample at which a section can begin that they ask for
   */
  private record Pending(
      long sample,
      long order,
      Kind kind,
      Instant at,
      List<Message> messages,
      GridTime.@Nullable Next on,
      long jumpsAt) {

    Moment.Unsent unsent() {
      return on == null
          ? new Moment.Unsent(messages, sample)
          : new Moment.Unsent(
              messages.stream().map(each -> each.heldFor(on)).toList(), Controller.NOW);
    }
  }

  private static final Comparator<Pending> ORDER =
      Comparator.comparingLong(Pending::sample).thenComparingLong(Pending::order);
  private static final Duration CUES_AHEAD = Duration.ofDays(1);

  private final AudioSettings audio;
  private final Schedule schedule;
  private final Instant start;
  private final long lead;
  private final PlannedValues values;
  private final PlannedTempo tempo;
  private final PlannedHours hours;
  private final @Nullable PlannedForm form;
  private final List<PlannedRule> rules = new ArrayList<>();
  private final List<WhenRule> unfollowed = new ArrayList<>();
  private final Deque<Schedule.DueCue> cues = new ArrayDeque<>();
  private final Queue<Pending> pending = new PriorityQueue<>(ORDER);
  private final Consumer<Event> listener;

  private long now;
  private long queued;
  private Instant cuesUpTo;
  private boolean open;

  // The modules rest from the end of a closing's fade. They hear of it, and of an opening, a
  // lookahead later.
  private long restsFrom;
  private long restsUntil = Clock.NEVER;

  private List<Command> sectionTriggers = List.of();

  /** The show starts afresh at {@code start}. The listener is told of all events from then on. */
  public Itinerary(Patch patch, Instant start, SensorScript sensors, Consumer<Event> listener) {
    this.start = start;
    this.listener = listener;
    audio = patch.audio();
    schedule = patch.automation().schedule();
    lead = Firing.lead(audio, patch.cluster());
    cuesUpTo = start;
    values = new PlannedValues(patch);
    tempo = new PlannedTempo(values, audio);
    hours = new PlannedHours(schedule, values);
    Form written = patch.automation().form();
    form =
        written.isEmpty()
            ? null
            : new PlannedForm(new FormWalk(written, patch.seed()), tempo.get());
    for (WhenRule rule : patch.automation().rules()) {
      if (hasLastingEffect(rule)) {
        PlannedRule.of(rule, patch, start, sensors)
            .ifPresentOrElse(rules::add, () -> unfollowed.add(rule));
      }
    }
    if (form != null) {
      beginSection(new FormStart(form.part()).messages(), form.part());
    }
    tempo.update(0);
    tempo.holdUntil(audio.lookahead());
    catchUpWithCues();
    settle();
  }

  /** The rules that change the piece for good, but of which only an engine can tell when. */
  public List<WhenRule> unfollowedRules() {
    return Collections.unmodifiableList(unfollowed);
  }

  private boolean hasLastingEffect(WhenRule rule) {
    List<Double> zeros = Collections.nCopies(rule.values().size(), 0.0);
    try {
      PlannedValues.Change change =
          values.preview(Message.own(new Firing(0, rule.messages(), zeros).messages()));
      return change.lasting() || change.momentary().stream().anyMatch(Itinerary::movesFormOrBeat);
    } catch (BadMessage mayFitLater) {
      return true;
    }
  }

  private static boolean movesFormOrBeat(Command command) {
    return command.module().key().equals(FormModule.KEY)
        || (command.module().key().equals(Catalog.MASTER)
            && command.parameter().equals(TempoModule.POSITION));
  }

  /** As at any start, the cues from before it have left their values, but fire nothing. */
  private void catchUpWithCues() {
    for (Schedule.DueCue cue : schedule.lastCues(start)) {
      try {
        if (CueEffect.mayBeMadeUpFor(cue.message())) {
          values.apply(List.of(Message.of(cue.message())), sample(cue.at()), tempo.get());
        }
      } catch (BadMessage passedOver) {
        // It is reported if it is still refused when it next comes due.
      }
    }
  }

  /** Does all that happens up to that instant, and at it. */
  public void advanceTo(Instant instant) {
    long end = sample(instant);
    for (long next = due(); next <= end; next = due()) {
      now = next;
      step();
    }
    now = Math.max(now, end);
  }

  private long due() {
    long next = Math.min(tempo.due(), sample(hours.due()));
    next = Math.min(next, sample(cues.isEmpty() ? cuesUpTo : cues.element().at()));
    next = Math.min(next, pending.isEmpty() ? Clock.NEVER : pending.element().sample);
    next = Math.min(next, restsFrom > now ? restsFrom : Clock.NEVER);
    next = Math.min(next, restsUntil > now ? restsUntil : Clock.NEVER);
    next = Math.min(next, form == null ? Clock.NEVER : form.due(now, tempo.get()));
    for (PlannedRule rule : rules) {
      next = Math.min(next, rule.due(now, tempo.get(), rests()));
    }
    return Math.max(now, next);
  }

  private void step() {
    settle();
    queueCues();
    for (PlannedRule rule : rules) {
      if (rule.step(now, tempo.get(), rests())) {
        queue(rule.rule());
      }
    }
    while (!pending.isEmpty() && pending.element().sample <= now) {
      send(pending.remove());
    }
    if (form != null && form.due(now, tempo.get()) <= now) {
      Form.Part part = form.goOn(now, tempo.get());
      beginSection(Message.own(part.messages()), part);
    }
    settle();
  }

  /** Brings the tempo and the opening up to the time and the values. */
  private void settle() {
    Instant instant = instant();
    tempo.update(now);
    hours.update(instant);
    if (hours.isOverrideOver(instant)) {
      apply(List.of(PlannedHours.END_OVERRIDE), now);
      hours.update(instant);
    }
    if (hours.isOpen() != open) {
      open = !open;
      long heard = now == 0 ? 0 : now + audio.lookahead();
      restsFrom = open ? restsFrom : heard + audio.samples(schedule.fade());
      restsUntil = open ? heard : Clock.NEVER;
      listener.accept(new Event(open ? Kind.OPENING : Kind.CLOSING, instant, "", 0));
    }
    if (form != null && rests() && !form.rests()) {
      form.rest(now, tempo.get());
    } else if (form != null && !rests() && form.rests()) {
      form.resume(now, now + lead, tempo.get());
    }
  }

  private boolean rests() {
    return now >= restsFrom && now < restsUntil;
  }

  private void queueCues() {
    if (cues.isEmpty() && sample(cuesUpTo) <= now) {
      cues.addAll(schedule.cues(cuesUpTo, cuesUpTo.plus(CUES_AHEAD)));
      cuesUpTo = cuesUpTo.plus(CUES_AHEAD);
    }
    while (!cues.isEmpty() && sample(cues.element().at()) <= now) {
      Schedule.DueCue first = cues.element();
      List<MessageSpec> messages = new ArrayList<>();
      while (!cues.isEmpty()
          && cues.element().at().equals(first.at())
          && cues.element().cue() == first.cue()) {
        messages.add(cues.remove().message());
      }
      long lands = now + audio.lookahead();
      queue(Kind.CUE, messages, first.on(), lands, lands + lead);
    }
  }

  /** A rule that goes by the clock fires ahead of its line, and one in beats tells the form so. */
  private void queue(WhenRule rule) {
    Length every = rule.every();
    long lands = every == null ? now + audio.block() + audio.lookahead() : now;
    boolean isOnBeat = every != null && every.beats() != null;
    queue(Kind.RULE, rule.messages(), rule.on(), lands, isOnBeat ? lands : lands + lead);
  }

  private void queue(
      Kind kind, List<MessageSpec> messages, GridTime.@Nullable Next on, long lands, long jumpsAt) {
    long line = on == null ? Clock.NEVER : on.sample(tempo.get(), jumpsAt);
    pending.add(
        line == Clock.NEVER
            ? new Pending(lands, queued++, kind, instant(), Message.own(messages), null, jumpsAt)
            : new Pending(line, queued++, kind, instant(), Message.own(messages), on, line));
  }

  private void send(Pending due) {
    if (due.messages.isEmpty()) {
      return;
    }
    PlannedValues.Change change = apply(due.messages, now);
    applyActions(change, due.jumpsAt);
    Message first = due.messages.get(0);
    String what =
        Stream.concat(Stream.of(first.address()), first.arguments().stream().map(String::valueOf))
            .collect(joining(" "));
    listener.accept(new Event(due.kind, due.at, what, seconds(change.morph())));
  }

  private void beginSection(List<Message> messages, Form.Part part) {
    PlannedValues.Change change = apply(messages, now);
    sectionTriggers = applyActions(change, now + lead);
    listener.accept(new Event(Kind.SECTION, instant(), part.name(), seconds(change.morph())));
  }

  private PlannedValues.Change apply(List<Message> messages, long sample) {
    try {
      return values.apply(messages, sample, tempo.get());
    } catch (BadMessage e) {
      String why = "the patch's own message to %s was refused: %s".formatted(e.address(), e.why());
      listener.accept(new Event(Kind.REFUSAL, instant(), why, 0));
      return PlannedValues.Change.NONE;
    }
  }

  /** Does the actions that move the form or the beat, and returns the others. */
  private List<Command> applyActions(PlannedValues.Change change, long jumpsAt) {
    List<Command> others = new ArrayList<>();
    for (Command command : change.momentary()) {
      if (!movesFormOrBeat(command) || !(command.change() instanceof Command.RunAction action)) {
        others.add(new Command(command.module(), command.parameter(), command.change()));
      } else if (command.module().key().equals(FormModule.KEY)) {
        requireNonNull(form)
            .act(command.parameter(), action.arguments(), now, jumpsAt, tempo.get());
      } else {
        moveBeat(action.arguments()[0]);
      }
    }
    return others;
  }

  /** The form keeps what is left of its section, as over a closing. */
  private void moveBeat(double beat) {
    if (form != null) {
      form.rest(now, tempo.get());
    }
    tempo.jumpTo(beat, now);
    settle();
  }

  /** The show where it has been advanced to. */
  public Moment moment() {
    long first = Math.floorDiv(now + audio.block() - 1, audio.block()) * audio.block();
    Map<WhenRule, RuleDetector.State> states = new HashMap<>();
    rules.forEach(rule -> states.put(rule.rule(), rule.state()));
    return new Moment(
        start,
        first,
        values.startAt(first),
        tempo.get(),
        sectionTriggers,
        pending.stream().sorted(ORDER).map(Pending::unsent).toList(),
        form == null ? null : form.place(first, tempo.get()),
        states);
  }

  private Instant instant() {
    return audio.after(start, now);
  }

  private double seconds(long samples) {
    return (double) samples / audio.rate();
  }

  /** The first sample that is not before the instant. */
  private long sample(Instant instant) {
    Duration between = Duration.between(start, instant);
    return between.getSeconds() * audio.rate()
        + (between.getNano() * (long) audio.rate() + 999_999_999) / 1_000_000_000;
  }
}
