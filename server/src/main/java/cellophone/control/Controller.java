package cellophone.control;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import cellophone.engine.Command;
import cellophone.engine.CommandBatch;
import cellophone.engine.Engine;
import cellophone.engine.MemoryBudget;
import cellophone.engine.ParameterValue;
import cellophone.engine.Refusal;
import cellophone.patch.AudioSettings;
import cellophone.patch.BadPatch;
import cellophone.patch.Catalog;
import cellophone.patch.Literals;
import cellophone.patch.ModulePlan;
import cellophone.patch.Parameter;
import cellophone.patch.Patch;
import cellophone.patch.PatchReader;
import cellophone.patch.PatchSource;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.BiConsumer;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Turns messages into commands and rebuilds, and knows every parameter's value. For any thread. */
public final class Controller implements AutoCloseable {
  /** As a time: as soon as possible. */
  public static final long NOW = Long.MIN_VALUE;

  private static final Logger LOG = LoggerFactory.getLogger(Controller.class);

  /** A value that has been sent to the engine and may not have reached its module yet. */
  private record Pending(Object value, long serial) {}

  private final Engine engine;
  private final Rebuilder rebuilder;
  private final Map<String, Pending> pending = new HashMap<>();
  private final SceneStore scenes = new SceneStore();
  private volatile AddressSpace addresses;
  private volatile @Nullable Replicator replicator;
  private volatile Runnable reloader = () -> {};

  public Controller(Engine engine) {
    this.engine = engine;
    addresses = new AddressSpace(engine.patch());
    rebuilder = new Rebuilder(engine, this::revert);
  }

  /** Of the newest patch, which may still be on its way to the engine. */
  public AddressSpace addresses() {
    return addresses;
  }

  /**
   * Does all that the messages say, on one sample, or none of it.
   *
   * @param notBefore a sample, or {@link #NOW}
   * @param known is told each address, in canonical form, whose new value the sender has no need to
   *     hear
   * @return the answers to those that ask
   */
  public synchronized List<Message> handle(
      List<Message> messages, long notBefore, BiConsumer<String, Object> known) throws BadMessage {
    Transaction transaction = new Transaction(addresses, scenes);
    for (Message message : messages) {
      transaction.add(message);
    }
    AudioSettings audio = addresses.patch().audio();
    long soonest =
        engine.time()
            + (replicator == null ? audio.lookahead() : replicator.agreement().rebuildLatency());
    boolean reshapes = !transaction.addresses().equals(addresses);
    try {
      if (reshapes) {
        MemoryBudget.check(transaction.addresses().patch(), engine.patch());
      }
      if (reshapes && engine.isLive() && notBefore > soonest + audio.rate()) {
        // Built now, it would hold up every other change of shape until its time.
        double early = (double) (notBefore - soonest) / audio.rate() - 0.75;
        rebuilder.later(early, () -> retry(messages, notBefore));
      } else {
        if (replicator != null) {
          replicator.propose(transaction, notBefore, known);
        } else {
          CommandBatch batch =
              engine.scheduler().admit(transaction.addresses().patch(), transaction.commands);
          accept(transaction, notBefore <= soonest ? batch : null, known);
          if (reshapes) {
            rebuild(List.of(batch), notBefore);
          } else {
            engine.scheduler().send(batch, notBefore);
          }
          transaction.stores.forEach(name -> scenes.store(addresses.patch(), name, liveValues()));
        }
        if (transaction.reloads) {
          reloader.run();
        }
      }
    } catch (Refusal e) {
      throw messages.get(0).refuse(e.why());
    } catch (BadPatch e) {
      throw messages.get(0).refuse(e.why());
    }
    return transaction.questions.stream()
        .map(each -> each.form().report(each.target(), value(each.target())))
        .toList();
  }

  /** For {@link #handle}, where the sender is no subscriber. */
  public static void tellNobody(String key, Object value) {}

  /** Takes on the draft's patch and scene; and its values, if their event lands soon. */
  synchronized void accept(
      Transaction transaction, @Nullable CommandBatch soon, BiConsumer<String, Object> known) {
    addresses = transaction.addresses();
    if (soon != null) {
      remember(transaction, soon, known);
    }
    transaction.recalled.ifPresent(scenes::recalled);
  }

  /** Opens or closes the gallery. */
  public void move(Command.SetOpen setOpen) throws Refusal {
    Replicator shared = replicator;
    if (shared != null) {
      shared.propose(setOpen);
    } else {
      Patch patch = addresses.patch();
      engine
          .scheduler()
          .send(
              engine
                  .scheduler()
                  .admit(patch, List.of(new Command(patch.module(Catalog.MASTER), "", setOpen))),
              NOW);
    }
  }

  /** As a scene would have them. */
  synchronized Map<String, Object> liveValues() {
    Map<String, Object> values = new LinkedHashMap<>();
    for (AddressSpace.ParameterAddress target : addresses.parameters()) {
      ModulePlan module = target.module();
      if (target.parameter() instanceof Parameter.Settable settable
          && !settable.isShape()
          && !module.key().equals(Catalog.MASTER)) {
        ParameterValue current = engine.read(module, settable.name());
        boolean follows =
            module.isFollowing(settable.name())
                && (current == null || (!current.overridden() && !isPending(target, current)));
        values.put(
            target.key(),
            follows
                ? Literals.toPlain(addresses.patch().literal(module.key(), settable.name()))
                : requireNonNull(settable.write(value(target))));
      }
    }
    return values;
  }

  /**
   * Plays another text of the patch. What messages have changed stays, unless the text has changed
   * it too.
   */
  public void reload(PatchSource script) throws BadPatch {
    Patch read = read(script);
    Replicator shared = replicator;
    if (shared == null) {
      synchronized (this) {
        install(read);
        rebuildNow();
      }
      return;
    }
    MemoryBudget.check(read, engine.patch());
    try {
      shared.proposeText(script.text());
    } catch (Refusal e) {
      throw new BadPatch(script.origin(), e.why());
    }
  }

  /** Refuses what the running piece cannot change to. */
  Patch read(PatchSource script) throws BadPatch {
    Patch read =
        new PatchReader(addresses.patch().catalog()).read(script, addresses.patch().seed());
    Optional<String> fixed = addresses.patch().keyNeedingRestart(read);
    if (fixed.isPresent()) {
      throw new BadPatch(
          script.origin(), "'" + fixed.get() + "' has changed, which takes a restart");
    }
    return read;
  }

  synchronized void install(Patch read) throws BadPatch {
    Patch next = read.withEditsThatFit(addresses.patch().source().edits());
    MemoryBudget.check(next, engine.patch());
    replace(next);
  }

  synchronized void replace(Patch next) {
    addresses = new AddressSpace(next);
    pending.clear();
  }

  /** Builds the newest patch again, which replaces only what is not as it should be. */
  public void rebuildNow() {
    rebuild(List.of(engine.scheduler().admitEmpty()), NOW);
  }

  synchronized void rebuild(List<CommandBatch> admitted, long notBefore) {
    rebuilder.request(addresses.patch(), admitted, notBefore);
  }

  /** In a cluster. */
  void answerTo(Replicator shared) {
    replicator = shared;
  }

  /** Empty on one machine. */
  public Optional<Consensus> agreement() {
    return Optional.ofNullable(replicator).map(Replicator::agreement);
  }

  /** What {@code /server/reload} does. It may not wait. */
  public void onReload(Runnable work) {
    reloader = work;
  }

  /** Offline, this comes between blocks, and builds what has been asked for. */
  public void advance() {
    if (engine.isSettled()) {
      rebuilder.rebuild();
    }
  }

  public SceneStore scenes() {
    return scenes;
  }

  private boolean isPending(AddressSpace.ParameterAddress target, ParameterValue current) {
    Pending sent = pending.get(target.key());
    return sent != null && current.serial() < sent.serial;
  }

  private void remember(
      Transaction transaction, CommandBatch batch, BiConsumer<String, Object> known) {
    for (Transaction.Assignment each : transaction.assignments) {
      if (each.command() >= 0) {
        pending.put(
            each.target().key(),
            new Pending(each.value(), batch.commands().get(each.command()).serial()));
      }
      if (each.asSent()) {
        known.accept(each.target().key() + each.form().suffix(), each.value());
      }
    }
  }

  private void retry(List<Message> messages, long notBefore) {
    try {
      handle(messages, notBefore, Controller::tellNobody);
    } catch (BadMessage e) {
      LOG.warn("a timed bundle no longer fits: {}: {}", e.address(), e.why());
    }
  }

  private synchronized void revert(Patch failed) {
    if (addresses.patch().equals(failed)) {
      addresses = new AddressSpace(engine.patch());
    }
  }

  /** What it is now, or is about to be. Null for a setting that has been left out. */
  public synchronized @Nullable Object value(AddressSpace.ParameterAddress target) {
    AddressSpace.ParameterAddress newest =
        requireNonNullElse(addresses.parameter(target.key()), target);
    ParameterValue current = engine.read(newest.module(), newest.parameter().name());
    if (current != null && isPending(target, current)) {
      return requireNonNull(pending.get(target.key())).value;
    }
    return current != null ? current.value() : ((Parameter.Settable) newest.parameter()).value();
  }

  /** The figures of {@code /server/status}. */
  public Map<String, Object> status() {
    return Status.of(engine, addresses.patch(), scenes);
  }

  @Override
  public void close() {
    rebuilder.close();
  }
}
