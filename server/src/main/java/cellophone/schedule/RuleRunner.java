package cellophone.schedule;

import cellophone.control.AddressSpace;
import cellophone.control.BadMessage;
import cellophone.control.Controller;
import cellophone.control.FiringTime;
import cellophone.control.Message;
import cellophone.control.OscSender;
import cellophone.control.Proposer;
import cellophone.engine.Engine;
import cellophone.engine.Refusal;
import cellophone.patch.AudioSettings;
import cellophone.patch.Endpoint;
import cellophone.patch.Firing;
import cellophone.patch.MessageSpec;
import cellophone.patch.WhenRule;
import cellophone.support.SupervisedThread;
import cellophone.support.ThreadJob;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.atomic.AtomicInteger;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Sends the messages of the rules that fire. The control stage finds a firing a lookahead before
 * the sound gets there, which is the time that this has to turn it into commands for a fixed
 * sample. So a rule acts on the same sample whatever the threads do.
 *
 * <p>Every machine of a cluster finds the same firings. The leader proposes them, and all keep each
 * until it has been agreed, so that none is lost with a leader.
 */
public final class RuleRunner implements ThreadJob, AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(RuleRunner.class);
  private static final String PROBLEM = "when";

  /** Firings pile up only while a change of shape is being read, or a cluster has no leader. */
  private static final int MAX_WAITING = 100_000;

  /** A cluster that has not agreed on a firing within this time does without it. */
  private static final double STALE_SECONDS = 10;

  private static final long PROPOSE_AGAIN_NANOS = 1_000_000_000;
  private static final long LEADER_POLL_NANOS = 20_000_000;
  private static final long PATCH_POLL_NANOS = 250_000_000;

  private static final class Pending {
    final Firing firing;
    final FiringTime time;
    boolean proposed;

    Pending(Firing firing, FiringTime time) {
      this.firing = firing;
      this.time = time;
    }
  }

  private final Engine engine;
  private final Controller controller;
  private final OscSender others;
  private final AudioSettings audio;
  private final long clusterDelay;
  private final SupervisedThread thread;
  private final Queue<Firing> fired = new ConcurrentLinkedQueue<>();
  private final AtomicInteger firedCount = new AtomicInteger();
  private final Deque<Pending> pending = new ArrayDeque<>();

  /** Why a rule was refused when it last fired, by its messages. */
  private final Map<List<MessageSpec>, String> refusals = new LinkedHashMap<>();

  private FiringTime last = new FiringTime(-1, 0, -1);
  private @Nullable AddressSpace prepared;
  private long proposedAt;

  /** Make it before the engine starts, or the first firings are lost. */
  RuleRunner(Engine engine, Controller controller, OscSender others) {
    this.engine = engine;
    this.controller = controller;
    this.others = others;
    audio = engine.patch().audio();
    clusterDelay = engine.patch().cluster().commandDelay(audio);
    thread = engine.health().supervisor().realTimeThread("rules", this);
    engine.reportFiringsTo(this::offer);
  }

  /** Called on the control stage. */
  private void offer(Firing firing) {
    if (firedCount.get() < MAX_WAITING) {
      firedCount.incrementAndGet();
      fired.add(firing);
      thread.wake();
    } else {
      engine.health().dropped.incrementAndGet();
    }
  }

  /**
   * For a live run. Call it once the engine has started and before it plays, since what fires on
   * the first samples is due in the second block.
   */
  public void start() {
    long unused = step();
    thread.start();
  }

  @Override
  public long step() {
    prepare();
    sendFiredBefore(Long.MAX_VALUE);
    return pending.isEmpty() ? PATCH_POLL_NANOS : LEADER_POLL_NANOS;
  }

  /**
   * Tries the messages of a new patch, since a first firing would else spend its time on loading
   * classes.
   */
  private void prepare() {
    AddressSpace newest = controller.addresses();
    if (newest.equals(prepared)) {
      return;
    }
    List<WhenRule> rules = newest.patch().automation().rules();
    if (prepared == null || !rules.equals(prepared.patch().automation().rules())) {
      rules.stream()
          .flatMap(rule -> rule.messages().stream())
          .distinct()
          .limit(64)
          .forEach(message -> CueEffect.of(message, controller));
    }
    refusals.clear();
    report();
    prepared = newest;
  }

  /** A render calls this with the engine's time, since its control stage may be any way ahead. */
  void sendFiredBefore(long sample) {
    for (Firing next = fired.peek(); next != null && next.time() < sample; next = fired.peek()) {
      fired.remove();
      firedCount.decrementAndGet();
      long nextBlock = (next.time() / audio.block() + 1) * audio.block();
      last =
          new FiringTime(
              next.time(),
              next.time() == last.fired() ? last.rank() + 1 : 0,
              nextBlock + clusterDelay);
      pending.add(new Pending(next, last));
    }
    Proposer cluster = controller.proposer().orElse(null);
    if (cluster == null) {
      while (!pending.isEmpty()) {
        Pending next = pending.remove();
        sendOwn(next, () -> {});
        sendToOthers(next);
      }
    } else {
      propose(cluster);
    }
  }

  private void propose(Proposer cluster) {
    long now = System.nanoTime();
    long stale = engine.time() - audio.samples(STALE_SECONDS);
    while (!pending.isEmpty()
        && (pending.element().time.serial() <= cluster.lastFiring()
            || pending.element().time.due() < stale
            || pending.size() > MAX_WAITING)) {
      if (pending.remove().time.serial() > cluster.lastFiring() && cluster.isLeader()) {
        engine.health().dropped.incrementAndGet();
      }
      proposedAt = now;
    }
    if (!cluster.isLeader()) {
      return;
    }
    // A proposal is lost if the members change while it is on its way.
    boolean again = now - proposedAt > PROPOSE_AGAIN_NANOS;
    for (Pending each : pending) {
      if (again || !each.proposed) {
        proposedAt = again ? now : proposedAt;
        each.proposed = true;
        Runnable onAgreed = () -> sendToOthers(each);
        if (!sendOwn(each, onAgreed)) {
          proposeEmpty(cluster, each.time, onAgreed);
        }
      }
    }
  }

  /**
   * Tells the others that a firing is done with. It does nothing if that has been proposed already.
   */
  private static void proposeEmpty(Proposer cluster, FiringTime time, Runnable onAgreed) {
    try {
      cluster.proposeFiring(List.of(), time, onAgreed);
    } catch (Refusal full) {
      // It stays pending, and is proposed again.
    }
  }

  /** Returns whether there were any for the piece itself, and all were taken. */
  private boolean sendOwn(Pending each, Runnable onAgreed) {
    List<Message> own =
        each.firing.messages().stream()
            .filter(message -> message.to() == null)
            .map(Message::of)
            .toList();
    if (own.isEmpty()) {
      return false;
    }
    List<Message> answers;
    try {
      // A scene that fits only in part is a problem of its own.
      answers =
          controller.fire(own, each.time, onAgreed).stream()
              .filter(answer -> !answer.arguments().contains(MessageSpec.SCENE))
              .toList();
    } catch (BadMessage e) {
      answers = List.of(Message.error(e.address(), e.why()));
    }
    Message error =
        answers.stream()
            .filter(answer -> answer.address().equals(Message.ERROR))
            .findFirst()
            .orElse(null);
    noteRefusal(each.firing.written(), error);
    return answers.isEmpty();
  }

  private void sendToOthers(Pending each) {
    for (MessageSpec message : each.firing.messages()) {
      Endpoint to = message.to();
      if (to != null) {
        others.send(to, Message.of(message), each.time.due());
      }
    }
  }

  /** A refusal is a problem until the rule is next obeyed, or the patch changes. */
  private void noteRefusal(List<MessageSpec> rule, @Nullable Message error) {
    if (error == null) {
      if (refusals.remove(rule) != null) {
        report();
      }
    } else if (!refusals.containsKey(rule)) {
      String why = "a rule's message to %s was refused: %s".formatted(error.arguments().toArray());
      refusals.put(rule, why);
      report();
      if (!engine.isLive()) {
        // Live, every problem is logged anyway.
        LOG.warn("{}", why);
      }
    }
  }

  private void report() {
    engine.health().problem(PROBLEM, refusals.values().stream().findFirst().orElse(null));
  }

  @Override
  public void close() {
    thread.close();
  }
}
