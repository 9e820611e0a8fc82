package cellophone.schedule;

import cellophone.control.AddressSpace;
import cellophone.control.BadMessage;
import cellophone.control.Controller;
import cellophone.control.FormStart;
import cellophone.control.Message;
import cellophone.control.OscSender;
import cellophone.control.Proposer;
import cellophone.engine.Engine;
import cellophone.engine.Refusal;
import java.time.Instant;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Does what a patch does by itself: it opens and closes, sends the cues, fires the rules and
 * sections, and tells the calendars the date. In a cluster only the leader acts, and the others
 * stand by to take over. For one thread.
 */
public final class ScheduleRunner {
  private static final Logger LOG = LoggerFactory.getLogger(ScheduleRunner.class);

  private final Engine engine;
  private final Controller controller;
  private final OpeningSwitch opening;
  private final CueRunner cues;
  private final CalendarSync calendars;
  private final RuleRunner rules;
  private AddressSpace addresses;
  private @Nullable Instant polledAt;

  /**
   * With a null time, here and in {@link #poll}, opening hours and cues are ignored, and calendars
   * begin on their first day.
   */
  public ScheduleRunner(Engine engine, Controller controller, @Nullable Instant now) {
    this(engine, controller, now, OscSender.NONE);
  }

  /** The same for a piece whose rules and cues reach other programs. */
  public ScheduleRunner(
      Engine engine, Controller controller, @Nullable Instant now, OscSender others) {
    this.engine = engine;
    this.controller = controller;
    addresses = controller.addresses();
    polledAt = now;
    opening = new OpeningSwitch(engine, controller, this::send, now);
    cues = new CueRunner(engine, controller, this::send, others, now);
    calendars = new CalendarSync(engine, controller);
    rules = new RuleRunner(engine, controller, others);
  }

  /** Live, the rules need a thread of their own, which this starts and closes. */
  public RuleRunner rules() {
    return rules;
  }

  /**
   * Sets the calendars, the first section, the opening and all that the cues have set. It is called
   * before the engine starts, so that a closed gallery hears no sample. A machine that joins others
   * gets them from them instead.
   *
   * @param savedAt when the state that the piece resumes was saved; null for a fresh start
   */
  public ScheduleRunner begin(@Nullable Instant savedAt) {
    return begin(savedAt, null);
  }

  /** The same, in that section of the form if it is not null. */
  public ScheduleRunner begin(@Nullable Instant savedAt, @Nullable String section) {
    calendars.due(engine.time(), polledAt).forEach(this::sendAtStart);
    FormStart.of(addresses.patch(), section, savedAt != null).ifPresent(rules::begin);
    if (polledAt != null) {
      cues.begin(savedAt, polledAt);
    }
    opening.begin(savedAt, false);
    return this;
  }

  /** In place of {@link #begin}, for an engine that starts in the middle of a show. */
  public ScheduleRunner join(Moment moment) {
    calendars.due(engine.time(), polledAt).forEach(this::sendAtStart);
    try {
      moment.impose(engine, controller);
    } catch (BadMessage | Refusal e) {
      throw new IllegalStateException(
          "the show's values do not fit its patch: " + e.getMessage(), e);
    }
    opening.begin(null, true);
    moment.unsent().forEach(each -> send(each.messages(), each.sample()));
    return this;
  }

  /** Does whatever has come due. A render calls it before each block. */
  public void poll(@Nullable Instant now) {
    AddressSpace newest = controller.addresses();
    boolean reloaded = !addresses.equals(newest);
    addresses = newest;
    // The calendar has whole seconds, so it is consulted once in each.
    Instant second =
        now != null
                && (reloaded
                    || polledAt == null
                    || now.getEpochSecond() != polledAt.getEpochSecond())
            ? now
            : null;
    if (second != null) {
      polledAt = second;
      opening.consultHours(second, reloaded);
    }
    Proposer cluster = controller.proposer().orElse(null);
    if (cluster != null && !cluster.isLeader()) {
      standBy(now, cluster.secondsSinceLeaderHeard());
      return;
    }
    opening.update();
    calendars.due(engine.time(), now).forEach(this::send);
    if (second != null) {
      cues.sendDue(second);
    }
    if (!engine.isLive()) {
      rules.sendFiredBefore(engine.time());
    }
  }

  /** Keeps what has come due since the leader was last heard, in case the leader has died. */
  private void standBy(@Nullable Instant now, double seconds) {
    opening.standBy();
    calendars.standBy();
    if (now != null) {
      cues.skipTo(now.minusMillis(Math.round(1000 * seconds)));
    }
  }

  private void send(Message message) {
    send(List.of(message), Controller.NOW);
  }

  private void send(List<Message> messages, long notBefore) {
    try {
      controller.handle(messages, notBefore);
    } catch (BadMessage e) {
      warn(e);
    }
  }

  private void sendAtStart(Message message) {
    try {
      controller.handleAtStart(List.of(message));
    } catch (BadMessage e) {
      warn(e);
    }
  }

  private static void warn(BadMessage refused) {
    LOG.warn("the patch's own message to {} was refused: {}", refused.address(), refused.why());
  }
}
