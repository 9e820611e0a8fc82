package cellophone.schedule;

import cellophone.control.Proposer;
import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;


import cellophone.api.NumberType;
import cellophone.control.AddressSpace;
import cellophone.control.BadMessage;
import cellophone.control.Controller;
import cellophone.control.Message;
import cellophone.engine.Command;
import cellophone.engine.CommandBatch;
import cellophone.engine.Engine;
import cellophone.engine.MasterBus;
import cellophone.engine.Refusal;
import cellophone.engine.Taps;
import cellophone.patch.Catalog;
import cellophone.patch.MessageSpec;
import cellophone.patch.ModulePlan;
import cellophone.patch.Schedule;
import cellophone.patch.WhenRule;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Plays the patch's programme: it opens and closes, gives the cues and fires the rules. In a
 * cluster only the leader's does, and the others stand by. For one thread.
 */
public final class ScheduleRunner {
  private static final Logger LOG = LoggerFactory.getLogger(ScheduleRunner.class);

  /** Cues that are further behind than this are not given one by one. */
  private static final Duration BACKLOG = Duration.ofMinutes(1);

  /** A clock that is set back by less than this repeats no cue. */
  private static final Duration CORRECTION = Duration.ofHours(3);

  private static final Duration LOOK_BACK = Duration.ofDays(8);

  private record Watched(WhenRule rule, RuleTap tap, Taps.Handle watch) {}

  private final Engine engine;
  private final Controller controller;
  private final List<Watched> rules = new ArrayList<>();
  private AddressSpace addresses;
  private boolean open;

  /** Whether the doors may not be as it thinks. */
  private boolean unsure;

  private boolean scheduled = true;
  private Instant lookedAt = Instant.MIN;
  private Instant cuedUpTo;

  /** The time is null to leave the schedule aside. */
  public ScheduleRunner(Engine engine, Controller controller, @Nullable Instant now) {
    this.engine = engine;
    this.controller = controller;
    addresses = controller.addresses();
    watchRules();
    cuedUpTo = requireNonNullElse(now, Instant.MIN);
    scheduled = now == null || schedule().isOpen(now);
    open = wantsOpen();
  }

  /**
   * Sets the doors and the scene for the time of day. It comes before the engine's start, so that a
   * closed gallery hears no sample. A machine that joins others has both from them.
   *
   * @param stoppedAt when the piece that this one resumes was saved; else null
   */
  public ScheduleRunner begin(@Nullable Instant stoppedAt) {
    Instant now = cuedUpTo.equals(Instant.MIN) ? null : cuedUpTo;
    boolean fades = open && now != null && addresses.patch().settings().containsKey("schedule");
    setDoors(
        fades
            ? List.of(new Command.SetOpen(false, 0), new Command.SetOpen(true, fade()))
            : List.of(new Command.SetOpen(open, 0)));
    if (now != null) {
      catchUp(
          stoppedAt == null || stoppedAt.isAfter(now.plus(CORRECTION)) ? Instant.MIN : stoppedAt,
          now);
    }
    if (!open) {
      LOG.info("closed, and so silent");
    }
    return this;
  }

  /** Does what has come due. The time is null where the schedule is left aside. */
  public void poll(@Nullable Instant now) {
    boolean changed = !addresses.equals(controller.addresses());
    if (changed) {
      addresses = controller.addresses();
      watchRules();
    }
    boolean newSecond =
        now != null && (changed || now.getEpochSecond() != lookedAt.getEpochSecond());
    if (newSecond) {
      lookedAt = requireNonNull(now);
      scheduled = schedule().isOpen(lookedAt);
    }
    Proposer standingBy = controller.proposer().filter(cluster -> !cluster.isLeader()).orElse(null);
    if (standingBy != null) {
      standBy(now, standingBy.secondsSinceLeaderHeard());
      return;
    }
    boolean wanted = wantsOpen();
    if ((wanted != open || unsure) && move(wanted)) {
      if (wanted != open) {
        LOG.info(wanted ? "opening" : "closing");
      }
      open = wanted;
      unsure = false;
    }
    if (newSecond) {
      giveCues(lookedAt);
    }
    for (int i = 0; i < rules.size(); i++) {
      while (rules.get(i).tap.takeFiring(engine.time())) {
        send(rules.get(i).rule.message());
      }
    }
  }

  /** It keeps what has come due since the leader was last heard, in case that has died. */
  private void standBy(@Nullable Instant now, double seconds) {
    unsure = true;
    open = wantsOpen();
    cuedUpTo = now == null ? cuedUpTo : now.minusMillis(Math.round(1000 * seconds));
    long done = engine.time() - addresses.patch().audio().samples(seconds);
    for (Watched each : rules) {
      while (each.tap.takeFiring(done)) {
        // The leader has seen to it.
      }
    }
  }

  private Schedule schedule() {
    return addresses.patch().automation().schedule();
  }

  private long fade() {
    return addresses.patch().audio().samples(schedule().fade());
  }

  private boolean wantsOpen() {
    Object choice =
        requireNonNull(engine.read(addresses.patch().module(Catalog.MASTER), MasterBus.OPEN))
            .value();
    return choice.equals(MasterBus.Open.AUTO) ? scheduled : choice.equals(MasterBus.Open.YES);
  }

  /** Returns false if the engine has no room for it just now. */
  private boolean move(boolean opening) {
    try {
      controller.setOpen(new Command.SetOpen(opening, fade()));
      return true;
    } catch (Refusal full) {
      return false;
    }
  }

  private void setDoors(List<Command.SetOpen> moves) {
    ModulePlan house = addresses.patch().module(Catalog.MASTER);
    try {
      CommandBatch batch =
          engine
              .scheduler()
              .admit(
                  addresses.patch(),
                  moves.stream().map(move -> new Command(house, "", move)).toList());
      engine.scheduler().send(batch.stamped(engine.time(), engine.time()), Controller.NOW);
    } catch (Refusal full) {
      unsure = true;
    }
  }

  private void giveCues(Instant now) {
    if (now.isAfter(cuedUpTo.plus(BACKLOG))) {
      catchUp(cuedUpTo, now);
    } else if (now.isBefore(cuedUpTo.minus(CORRECTION))) {
      catchUp(Instant.MIN, now);
    } else if (now.isAfter(cuedUpTo)) {
      schedule().cues(cuedUpTo, now).forEach(due -> send(due.message()));
    } else {
      return;
    }
    cuedUpTo = now;
  }

  /** Recalls the scene that was cued last, over what is left of its morph. */
  private void catchUp(Instant after, Instant now) {
    schedule().cues(Collections.max(List.of(after, now.minus(LOOK_BACK))), now).stream()
        .filter(
            due ->
                due.message().address().equals(MessageSpec.SCENE)
                    && !due.message().arguments().isEmpty())
        .reduce((earlier, later) -> later)
        .ifPresent(
            due -> {
              double left =
                  Math.max(
                      0,
                      due.message().morphSeconds() - Duration.between(due.at(), now).toSeconds());
              send(
                  new MessageSpec(
                      MessageSpec.SCENE,
                      List.of(due.message().arguments().get(0), NumberType.format(left))));
            });
  }

  private void send(MessageSpec errand) {
    try {
      controller.handle(List.of(Message.of(errand)), Controller.NOW);
    } catch (BadMessage e) {
      LOG.warn("the patch's own '{}' was refused: {}", errand, e.why());
    }
  }

  private void watchRules() {
    List<WhenRule> wanted = new ArrayList<>(addresses.patch().automation().rules());
    for (Watched each : List.copyOf(rules)) {
      if (!wanted.remove(each.rule)) {
        each.watch.close();
        rules.remove(each);
      }
    }
    for (WhenRule rule : wanted) {
      RuleTap tap = new RuleTap(rule, addresses.patch().audio());
      rules.add(
          new Watched(
              rule,
              tap,
              engine
                  .taps()
                  .attach(addresses.patch().placement().viaRelay(rule.source()), shape -> tap)));
    }
  }
}
