package cellophone.schedule;

import static java.util.Objects.requireNonNull;

import cellophone.control.AddressSpace;
import cellophone.control.BadMessage;
import cellophone.control.Controller;
import cellophone.control.FiringProgress;
import cellophone.control.FiringTime;
import cellophone.control.FormStart;
import cellophone.control.Message;
import cellophone.control.OscSender;
import cellophone.control.Proposer;
import cellophone.engine.Engine;
import cellophone.engine.Refusal;
import cellophone.patch.AudioSettings;
import cellophone.patch.Firing;
import cellophone.patch.MessageSpec;
import cellophone.support.SupervisedThread;
import cellophone.support.ThreadJob;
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
 * Sends the messages of the rules and sections that fire. The control stage finds a firing a
 * lookahead before the sound gets there, which is the time that this has to turn it into commands
 * for a fixed sample. So a rule acts on the same sample whatever the threads do.
 *
 * <p>In a cluster the leader proposes the messages to the piece, and sends those to other programs.
 */
public final class RuleRunner implements ThreadJob, AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(RuleRunner.class);
  private static final String PROBLEM = "when";

  /** Firings pile up only while a change of shape is being read. */
  private static final int MAX_WAITING = 100_000;

  /** A cluster that has not agreed on a firing within this time does without it. */
  private static final double STALE_SECONDS = 10;

  /** So many messages load all the classes that more would. */
  private static final int MAX_TRIED = 64;

  private static final long LEADER_POLL_NANOS = 20_000_000;
  private static final long PATCH_POLL_NANOS = 250_000_000;

  private final Engine engine;
  private final Controller controller;
  private final OscSender others;
  private final AudioSettings audio;
  private final long clusterDelay;
  private final SupervisedThread thread;
  private final Queue<Firing> fired = new ConcurrentLinkedQueue<>();
  private final AtomicInteger firedCount = new AtomicInteger();
  private final FiringBacklog uncommitted = new FiringBacklog();
  private final FiringBacklog unsent = new FiringBacklog();

  /** Why a rule was refused when it last fired, by its messages. */
  private final Map<List<MessageSpec>, String> refusals = new LinkedHashMap<>();

  private FiringTime last = new FiringTime(-1, 0, -1);
  private @Nullable AddressSpace prepared;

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

  /** Sends the messages of the section that the piece starts in, before the engine starts. */
  void begin(FormStart start) {
    prepare();
    List<Message> answers;
    try {
      answers = start.send(controller);
    } catch (BadMessage e) {
      answers = List.of(Message.error(e.address(), e.why()));
    }
    noteRefusal(start.part().messages(), withoutSceneErrors(answers));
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
    return uncommitted.isEmpty() && unsent.isEmpty() ? PATCH_POLL_NANOS : LEADER_POLL_NANOS;
  }

  /**
   * Tries the messages of a new patch, since a first firing would else spend its time on loading
   * classes.
   */
  private void prepare() {
    AddressSpace before = prepared;
    AddressSpace newest = controller.addresses();
    if (newest.equals(before)) {
      return;
    }
    prepared = newest;
    refusals.clear();
    report();
    List<MessageSpec> messages = toTry(newest);
    if (before == null || !messages.equals(toTry(before))) {
      messages.forEach(message -> CueEffect.of(message, controller));
    }
  }

  private static List<MessageSpec> toTry(AddressSpace addresses) {
    return addresses.patch().automation().firedMessages().distinct().limit(MAX_TRIED).toList();
  }

  /** A render calls this with the engine's time, since its control stage may be any way ahead. */
  void sendFiredBefore(long sample) {
    Proposer cluster = controller.proposer().orElse(null);
    for (Firing next = fired.peek(); next != null && next.time() < sample; next = fired.peek()) {
      fired.remove();
      firedCount.decrementAndGet();
      long nextBlock = (next.time() / audio.block() + 1) * audio.block();
      int rank = next.time() == last.fired() ? last.rank() + 1 : 0;
      last = new FiringTime(next.time(), rank, nextBlock + clusterDelay, next.landing());
      if (cluster == null) {
        sendOwn(next, last);
        sendToOthers(next, last, () -> {});
        continue;
      }
      if (next.written().stream().anyMatch(MessageSpec::isOwn)) {
        uncommitted.add(next, last);
      }
      if (!next.written().stream().allMatch(MessageSpec::isOwn)) {
        unsent.add(next, last);
      }
    }
    if (cluster != null) {
      workOffBacklogs(cluster);
    }
  }

  private void workOffBacklogs(Proposer cluster) {
    long stale = engine.time() - audio.samples(STALE_SECONDS);
    FiringProgress progress = cluster.firings();
    int lost =
        uncommitted.prune(progress.committed(), stale) + unsent.prune(progress.sent(), stale);
    if (cluster.isLeader()) {
      engine.health().dropped.addAndGet(lost);
      uncommitted.act(System.nanoTime(), entry -> propose(entry, cluster));
      unsent.act(System.nanoTime(), entry -> sendOnce(entry, cluster));
    }
  }

  private void propose(FiringBacklog.Entry entry, Proposer cluster) {
    try {
      if (!sendOwn(entry.firing, entry.time)) {
        // The others need not keep it any longer.
        cluster.proposeFiring(List.of(), entry.time);
      }
    } catch (Refusal full) {
      // It stays in the backlog.
    }
  }

  private void sendOnce(FiringBacklog.Entry entry, Proposer cluster) {
    Runnable confirm =
        () -> {
          entry.sent = true;
          try {
            cluster.proposeSent(entry.time);
          } catch (Refusal full) {
            // It stays in the backlog, and is confirmed again.
          }
        };
    if (!entry.tried) {
      sendToOthers(entry.firing, entry.time, confirm);
    } else if (entry.sent) {
      confirm.run();
    }
  }

  /** Returns false unless all were taken as changes. */
  private boolean sendOwn(Firing firing, FiringTime time) {
    List<Message> own = Message.own(firing.messages());
    if (own.isEmpty()) {
      return true;
    }
    List<Message> answers;
    try {
      answers = withoutSceneErrors(controller.fire(own, time));
    } catch (BadMessage e) {
      answers = List.of(Message.error(e.address(), e.why()));
    }
    noteRefusal(firing.written(), answers);
    return answers.isEmpty();
  }

  /** A scene that fits only in part is a problem of its own. */
  private static List<Message> withoutSceneErrors(List<Message> answers) {
    return answers.stream()
        .filter(answer -> !answer.arguments().contains(MessageSpec.SCENE))
        .toList();
  }

  private void sendToOthers(Firing firing, FiringTime time, Runnable afterLast) {
    List<MessageSpec> outgoing = firing.messages().stream().filter(each -> !each.isOwn()).toList();
    // With messages to the piece itself, the engine does the counting.
    if (outgoing.size() == firing.written().size() && engine.time() > time.heardAt()) {
      engine.health().late.incrementAndGet();
    }
    for (int i = 0; i < outgoing.size(); i++) {
      MessageSpec message = outgoing.get(i);
      others.send(
          requireNonNull(message.to()),
          Message.of(message),
          time.heardAt(),
          i == outgoing.size() - 1 ? afterLast : () -> {});
    }
  }

  /** A refusal is a problem until the rule is next obeyed, or the patch changes. */
  private void noteRefusal(List<MessageSpec> rule, List<Message> answers) {
    Message error =
        answers.stream()
            .filter(answer -> answer.address().equals(Message.ERROR))
            .findFirst()
            .orElse(null);
    if (error == null) {
      if (refusals.remove(rule) != null) {
        report();
      }
    } else if (!refusals.containsKey(rule)) {
      String why =
          sender(rule) + "'s message to %s was refused: %s".formatted(error.arguments().toArray());
      refusals.put(rule, why);
      report();
      if (!engine.isLive()) {
        // Live, every problem is logged anyway.
        LOG.warn("{}", why);
      }
    }
  }

  private String sender(List<MessageSpec> messages) {
    return controller.addresses().patch().automation().form().parts().stream()
        .filter(part -> part.messages().equals(messages))
        .map(part -> "the section " + part.name())
        .findFirst()
        .orElse("a rule");
  }

  private void report() {
    engine.health().problem(PROBLEM, refusals.values().stream().findFirst().orElse(null));
  }

  @Override
  public void close() {
    thread.close();
  }
}
