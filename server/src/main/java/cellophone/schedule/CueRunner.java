package cellophone.schedule;

import static java.util.Objects.requireNonNullElse;
import static java.util.stream.Collectors.groupingBy;
import static java.util.stream.Collectors.toList;

import cellophone.api.Clock;
import cellophone.api.Tempo;
import cellophone.control.BadMessage;
import cellophone.control.Controller;
import cellophone.control.Message;
import cellophone.control.OscSender;
import cellophone.engine.Engine;
import cellophone.patch.Endpoint;
import cellophone.patch.GridTime;
import cellophone.patch.MessageSpec;
import cellophone.patch.Schedule;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Sends the schedule's cues as they come due, and catches up after a start or a jump of the clock.
 */
final class CueRunner {
  /** After a longer gap than this, the cues that were missed are not sent one by one. */
  private static final Duration MAX_GAP = Duration.ofMinutes(1);

  /** While it plays, a clock that is set back by less than this repeats no cue. */
  private static final Duration MAX_CORRECTION = Duration.ofHours(3);

  private final Engine engine;
  private final Controller controller;
  private final Consumer<Message> sender;
  private final OscSender others;
  private Instant sentUpTo;

  CueRunner(
      Engine engine,
      Controller controller,
      Consumer<Message> sender,
      OscSender others,
      @Nullable Instant now) {
    this.others = others;
    this.engine = engine;
    this.controller = controller;
    this.sender = sender;
    sentUpTo = requireNonNullElse(now, Instant.MIN);
  }

  /** The time of saving is null for a fresh start. */
  void begin(@Nullable Instant savedAt, Instant now) {
    CueHistory history = new CueHistory(engine, controller, now);
    if (savedAt == null || !savedAt.isAfter(now)) {
      sendTogether(history.forwardFrom(savedAt));
    } else if (savedAt.isAfter(now.plus(MAX_GAP))) {
      sendTogether(history.backFrom(savedAt));
    } else {
      sentUpTo = savedAt;
    }
  }

  void sendDue(Instant now) {
    if (now.isAfter(sentUpTo.plus(MAX_GAP))) {
      sendTogether(new CueHistory(engine, controller, now).forwardFrom(sentUpTo));
    } else if (now.isBefore(sentUpTo.minus(MAX_CORRECTION))) {
      sendTogether(new CueHistory(engine, controller, now).backFrom(sentUpTo));
    } else if (now.isAfter(sentUpTo)) {
      Schedule schedule = controller.addresses().patch().automation().schedule();
      schedule.cues(sentUpTo, now).stream()
          .collect(groupingBy(due -> List.of(due.at(), due.cue()), LinkedHashMap::new, toList()))
          .values()
          .forEach(this::send);
    } else {
      return;
    }
    sentUpTo = now;
  }

  private void send(List<Schedule.DueCue> cue) {
    List<Message> own = new ArrayList<>();
    for (Schedule.DueCue due : cue) {
      MessageSpec message = due.message();
      GridTime.Next on = due.on();
      Endpoint to = message.to();
      if (to == null) {
        own.add(on == null ? Message.of(message) : Message.of(message).heldFor(on));
      } else {
        others.send(to, Message.of(message), on == null ? Controller.NOW : sampleOf(on), () -> {});
      }
    }
    sendTogether(own);
  }

  /** Another program cannot wait for a beat that has been stopped. */
  private long sampleOf(GridTime on) {
    long soonest = engine.time() + engine.patch().audio().lookahead();
    Tempo present = engine.tempo().at(engine.time());
    long sample = on.sample(present, soonest);
    return sample == Clock.NEVER ? Controller.NOW : sample;
  }

  /** Another machine has sent the cues up to then. */
  void skipTo(Instant then) {
    sentUpTo = then;
  }

  /** On one sample, so that nothing in between is heard. If one is refused, the others still go. */
  private void sendTogether(List<Message> messages) {
    try {
      controller.handle(messages, Controller.NOW);
    } catch (BadMessage refused) {
      messages.forEach(sender);
    }
  }
}
