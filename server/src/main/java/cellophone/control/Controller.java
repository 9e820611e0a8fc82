package cellophone.control;

import static java.util.Objects.requireNonNull;

import cellophone.api.Clock;
import cellophone.engine.Command;
import cellophone.engine.Engine;
import cellophone.engine.Refusal;
import cellophone.patch.AudioSettings;
import cellophone.patch.BadPatch;
import cellophone.patch.Landing;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Where messages from every edge enter a piece. It checks them as a {@link Transaction}, has that
 * committed, and answers the questions among them. Thread-safe; no lock is held while messages are
 * checked, since a change of shape may read files.
 */
public final class Controller implements AutoCloseable {
  /** As a time: as soon as possible. */
  public static final long NOW = Long.MIN_VALUE;

  private static final Logger LOG = LoggerFactory.getLogger(Controller.class);

  /** A timed change of shape is built this long before its time, and no sooner. */
  private static final double BUILD_AHEAD_SECONDS = 0.75;

  /** A change of shape passes over a beat or a bar that is nearer than this. */
  private static final double BUILD_SECONDS = 0.25;

  private static final double CROSSFADE_SECONDS = 0.05;

  private final Engine engine;
  private final Committer committer;
  private final PatchReloader reloader;
  private final Backlog backlog;
  private final UnknownAddresses unknown;
  private final HeldNotes heldNotes = new HeldNotes(this);
  private final UnsavedValues unsaved;
  private volatile @Nullable Proposer proposer;
  private volatile @Nullable PatchEditor editor;

  public Controller(Engine engine) {
    this.engine = engine;
    committer = new Committer(engine);
    unknown = new UnknownAddresses(engine);
    unsaved = new UnsavedValues(committer);
    reloader = new PatchReloader(engine, committer, this::proposer);
    backlog = new Backlog(engine.health().supervisor(), committer::addresses);
  }

  /**
   * Does all that the messages say, on one sample, or none of it. Among several, one whose address
   * is unknown is passed over, since devices add addresses of their own. It takes as long as a
   * change of shape takes to check.
   *
   * @param notBefore a sample, or {@link #NOW}
   * @return the answers to the messages that ask, and {@link Message#error}s for what was passed
   *     over
   */
  public List<Message> handle(List<Message> messages, long notBefore) throws BadMessage {
    return handle(messages, notBefore, EchoFilter.NONE);
  }

  /** The same for a sender that may be a subscriber too. */
  public List<Message> handle(List<Message> messages, long notBefore, EchoFilter echoes)
      throws BadMessage {
    return handle(messages, notBefore, echoes, null);
  }

  /** The same for a sender whose notes end when it goes; null stands for any other. */
  public List<Message> handle(
      List<Message> messages, long notBefore, EchoFilter echoes, @Nullable Object holder)
      throws BadMessage {
    return requireNonNull(attempt(messages, true, each -> submit(each, notBefore, echoes, holder)));
  }

  /**
   * The same for a thread that serves many clients, and must not be held up by one. It does nothing
   * and returns null if the messages belong in the {@link #backlog}.
   */
  public @Nullable List<Message> tryHandle(
      List<Message> messages, long notBefore, EchoFilter echoes, @Nullable Object holder)
      throws BadMessage {
    return attempt(messages, false, each -> submit(each, notBefore, echoes, holder));
  }

  /**
   * Like {@link #handle}, before the engine has started. The messages are in force from its first
   * sample, unless they change a shape.
   */
  public List<Message> handleAtStart(List<Message> messages) throws BadMessage {
    return requireNonNull(attempt(messages, true, this::submitAtStart));
  }

  private boolean submitAtStart(Transaction transaction) throws Refusal, BadPatch {
    return transaction.reshapes()
        ? submit(transaction, NOW, EchoFilter.NONE, null)
        : committer.commit(transaction, NOW, EchoFilter.NONE, committer.atStart());
  }

  /** Like {@link #handle}, for the messages of a rule. */
  public List<Message> fire(List<Message> messages, FiringTime time) throws BadMessage {
    return requireNonNull(attempt(messages, true, each -> submitFiring(each, time)));
  }

  /**
   * Commits or proposes a transaction. Returns false if the patch has changed since that was
   * checked.
   */
  @FunctionalInterface
  private interface Submission {
    boolean submit(Transaction transaction) throws Refusal, BadPatch;
  }

  private @Nullable List<Message> attempt(
      List<Message> messages, boolean mayBlock, Submission submission) throws BadMessage {
    try {
      while (true) {
        // The backlog is asked first: once it is empty, the addresses have all that it did.
        boolean mustWait = !mayBlock && backlog.concerns(messages);
        Transaction transaction = new Transaction(addresses(), scenes(), mayBlock);
        try {
          transaction.addAll(messages);
        } catch (BadMessage e) {
          if (mustWait) {
            // What waits may yet make it valid.
            return null;
          }
          throw e;
        }
        if (transaction.isIncomplete()
            || (mustWait && !(transaction.changes.isEmpty() && transaction.unknown.isEmpty()))) {
          return null;
        } else if (messages.size() == 1 && !transaction.unknown.isEmpty()) {
          // With nothing else to lose, it is refused each time, as whoever types it expects.
          unknown.add(transaction.unknown.get(0));
          throw transaction.refuseUnknown(transaction.unknown.get(0));
        } else if (transaction.changes.isEmpty() || submission.submit(transaction)) {
          return answers(transaction);
        }
      }
    } catch (Refusal e) {
      throw messages.get(0).refuse(e.why());
    } catch (BadPatch e) {
      throw messages.get(0).refuse(e.why());
    } catch (RuntimeException | OutOfMemoryError | StackOverflowError e) {
      // A plug-in's type may throw. The sender is told, and the thread goes on serving the others.
      LOG.error("a message to {} has failed", messages.get(0).address(), e);
      throw messages.get(0).refuse("the server has failed on this message: " + e);
    }
  }

  private boolean submit(
      Transaction transaction, long wanted, EchoFilter echoes, @Nullable Object holder)
      throws Refusal, BadPatch {
    Proposer cluster = proposer;
    long notBefore = wanted;
    if (transaction.on != null && engine.scheduler().isHalfFull()) {
      // A stopped beat releases none, and the message that starts it again needs room.
      throw new Refusal("more than 5,000 commands are waiting; is the beat stopped?");
    }
    if (transaction.reshapes()) {
      engine.memoryBudget().check(transaction.addresses().patch(), engine.patch());
      AudioSettings audio = engine.patch().audio();
      long soonest =
          engine.time() + (cluster == null ? audio.lookahead() : cluster.rebuildLatency());
      long swap = swapTime(transaction, engine.time(), Math.max(soonest, wanted));
      notBefore = Math.max(wanted, swap);
      if (engine.isLive() && notBefore > soonest + audio.rate()) {
        // Built now, it would hold up every other change of shape until its time.
        backlog.addTimed(
            (double) (notBefore - soonest) / audio.rate() - BUILD_AHEAD_SECONDS,
            () -> handleTimed(transaction.changes, Math.max(wanted, swap)));
        return true;
      }
    }
    if (cluster != null) {
      engine.scheduler().checkRoom(transaction.list.commands.size());
      cluster.proposeMessages(transaction.changes, notBefore, echoes, holder != null);
    } else if (!committer.commit(transaction, notBefore, echoes, committer.local())) {
      return false;
    }
    heldNotes.track(transaction.list.commands, notBefore, holder);
    if (transaction.reloads) {
      reloader.request();
    }
    return true;
  }

  /**
   * When to swap in a change of shape that waits for a beat or a bar: a crossfade before it, so
   * that the commands which come with it are not too late. {@link #NOW} for any other.
   *
   * @param known a sample whose tempo is the same in every run
   */
  private long swapTime(Transaction transaction, long known, long soonest) {
    AudioSettings audio = engine.patch().audio();
    long early = audio.samples(CROSSFADE_SECONDS) + audio.block();
    long line =
        transaction.on == null
            ? Clock.NEVER
            : transaction.on.sample(
                engine.tempo().at(known),
                Math.max(soonest, known + audio.samples(BUILD_SECONDS)) + early / 2);
    return line == Clock.NEVER ? NOW : line - early;
  }

  private boolean submitFiring(Transaction transaction, FiringTime fired) throws Refusal, BadPatch {
    long swap =
        transaction.reshapes() ? swapTime(transaction, fired.fired(), fired.heardAt()) : NOW;
    FiringTime time =
        swap == NOW
            ? fired
            : new FiringTime(fired.fired(), fired.rank(), fired.due(), Landing.atSample(swap));
    Proposer cluster = proposer;
    if (engine.scheduler().isHalfFull()) {
      throw new Refusal("more than 5,000 commands are waiting; give the rule a 'rest'");
    } else if (transaction.reshapes()) {
      engine.memoryBudget().check(transaction.addresses().patch(), engine.patch());
    }
    if (cluster != null) {
      cluster.proposeFiring(transaction.changes, time);
    } else if (!committer.commit(
        transaction, time.due(), EchoFilter.NONE, time.through(committer.local()))) {
      return false;
    }
    if (transaction.reloads) {
      reloader.request();
    }
    return true;
  }

  private void handleTimed(List<Message> messages, long notBefore) {
    try {
      handle(messages, notBefore);
    } catch (BadMessage e) {
      LOG.warn("a timed bundle no longer fits: {}: {}", e.address(), e.why());
    }
  }

  private List<Message> answers(Transaction transaction) {
    List<Message> answers = new ArrayList<>();
    for (Transaction.Question question : transaction.questions) {
      answers.add(values().report(question.target(), question.form()));
    }
    for (Message message : transaction.unknown) {
      if (unknown.add(message)) {
        answers.add(
            Message.error(
                message.address(), "passed over: " + transaction.refuseUnknown(message).why()));
      }
    }
    answers.addAll(transaction.scenes.answers());
    return answers;
  }

  /** The commands that a message would send now, leaving out changes of shape. Nothing is sent. */
  public List<Command> preview(Message message) throws BadMessage {
    Transaction transaction = new Transaction(addresses(), scenes(), false);
    transaction.addAll(List.of(message));
    return transaction.list.commands;
  }

  /** Opens or closes the gallery. */
  public void setOpen(Command.SetOpen change) throws Refusal {
    Proposer cluster = proposer;
    if (cluster != null) {
      cluster.proposeOpen(change);
    } else {
      committer.setOpen(change, committer.local());
    }
  }

  /** From now on, changes are proposed to a cluster, which commits those that it agrees on. */
  public void proposeTo(Proposer cluster) {
    proposer = cluster;
  }

  /** Empty on one machine. */
  public Optional<Proposer> proposer() {
    return Optional.ofNullable(proposer);
  }

  /** The addresses of the newest patch, which may still be on its way to the engine. */
  public AddressSpace addresses() {
    return committer.addresses();
  }

  public ParameterValues values() {
    return committer.values();
  }

  public SceneStore scenes() {
    return committer.scenes();
  }

  public Committer committer() {
    return committer;
  }

  public PatchReloader reloader() {
    return reloader;
  }

  public UnsavedValues unsaved() {
    return unsaved;
  }

  /** From now on, the patch's file can be written by whoever has that token. */
  public void allowEditing(Path file, String token) {
    editor = new PatchEditor(this, file, token);
  }

  /** Empty unless editing has been allowed. */
  public Optional<PatchEditor> editor() {
    return Optional.ofNullable(editor);
  }

  /** Those of this machine's connections. */
  public HeldNotes heldNotes() {
    return heldNotes;
  }

  public Backlog backlog() {
    return backlog;
  }

  /** The figures of {@code /server/status}. */
  public Map<String, Object> status() {
    return Status.of(engine, addresses().patch(), scenes(), unknown.list(addresses()));
  }

  /** Offline, this is called before each block, and builds the changes of shape that wait. */
  public void advance() {
    committer.rebuilder().buildIfSettled();
  }

  @Override
  public void close() {
    backlog.close();
    committer.rebuilder().close();
  }
}
