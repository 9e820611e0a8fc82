package cellophone.control;

import cellophone.api.Values;
import cellophone.engine.CatchUpReplica;
import cellophone.engine.Command;
import cellophone.engine.CommandBatch;
import cellophone.engine.Engine;
import cellophone.engine.MemoryBudget;
import cellophone.engine.Refusal;
import cellophone.engine.Snapshot;
import cellophone.patch.BadPatch;
import cellophone.patch.Catalog;
import cellophone.patch.ModulePlan;
import cellophone.patch.Patch;
import cellophone.patch.PatchSource;
import cellophone.patch.ValueRelay;
import cellophone.support.Json;
import java.io.IOException;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.function.BiConsumer;
import java.util.stream.DoubleStream;
import org.jspecify.annotations.Nullable;

/**
 * One machine's part in an {@link Consensus}. What its desk would do is proposed instead; and what
 * has been agreed is done, at the agreed time. Every ledger gets the same proposals in the same
 * order, so the desks stay alike.
 */
public final class Replicator {

  /** A snapshot that is handed on is no older than this. */
  private static final int KEPT_SECONDS = 15;

  private final Engine engine;
  private final Controller controller;
  private final Consensus consensus;

  /** What a machine that starts from a recent snapshot still has to do. */
  private final List<CommandBatch> recent;

  /** Changes of shape that have no time yet, with the commands that came with them. */
  private final List<CommandBatch> reshapes = new ArrayList<>();

  private long reshapeNotBefore = Controller.NOW;
  private long forgotten;
  private @Nullable CatchUpReplica replica;

  /** From now on the desk only proposes. The events are those that the engine was resumed with. */
  public Replicator(
      Engine engine, Controller controller, Consensus consensus, List<CommandBatch> resumed) {
    this.engine = engine;
    this.controller = controller;
    this.consensus = consensus;
    recent = new ArrayList<>(resumed);
    controller.answerTo(this);
  }

  Consensus agreement() {
    return consensus;
  }

  // Proposing, for any thread.

  void propose(Transaction transaction, long notBefore, BiConsumer<String, Object> known)
      throws Refusal {
    engine.scheduler().checkRoom(transaction.commands.size());
    if (!transaction.deeds.isEmpty()) {
      consensus.propose(
          new Consensus.Proposal(
              Map.of(
                  "do", transaction.deeds.stream().map(Message::toJson).toList(), "at", notBefore),
              known));
    }
  }

  void proposeText(String text) throws Refusal {
    propose(Map.of("text", text));
  }

  void propose(Command.SetOpen setOpen) throws Refusal {
    propose(Map.of("open", setOpen.open(), "fade", setOpen.samples()));
  }

  /** Sends one frame to the relay of that name. */
  public void proposeValues(String relay, Values frame) throws Refusal {
    propose(
        Map.of(
            "relay",
            relay,
            "frame",
            DoubleStream.concat(DoubleStream.of(frame.span()), DoubleStream.of(frame.array()))
                .boxed()
                .toList()));
  }

  private void propose(Map<String, Object> written) throws Refusal {
    consensus.propose(new Consensus.Proposal(written, Controller::tellNobody));
  }

  // Doing, for one thread.

  /**
   * Does what has been agreed, at that sample; or a lookahead later, for the control stage.
   *
   * @param own the proposal itself, if this machine made it
   */
  public void apply(Json.Value agreed, Consensus.@Nullable Proposal own, long sample)
      throws IOException, Refusal {
    Patch patch = controller.addresses().patch();
    if (agreed.has("do")) {
      takeMessages(agreed, own, sample);
    } else if (agreed.has("text")) {
      takeText(agreed.get("text").text());
    } else if (agreed.has("store")) {
      controller
          .scenes()
          .store(patch, agreed.get("store").text(), agreed.get("values").plainFields());
    } else if (agreed.has("open")) {
      Command.SetOpen setOpen =
          new Command.SetOpen(agreed.get("open").isTrue(), agreed.get("fade").integer());
      send(patch, new Command(patch.module(Catalog.MASTER), "", setOpen), sample);
    } else {
      ModulePlan relay = patch.placement().modules().get(agreed.get("relay").text());
      if (relay != null) {
        send(
            patch,
            new Command(
                relay, ValueRelay.PUT, new Command.RunAction(agreed.get("frame").numbers())),
            sample);
      }
    }
  }

  private void takeMessages(Json.Value agreed, Consensus.@Nullable Proposal own, long sample)
      throws IOException, Refusal {
    long notBefore = agreed.get("at").integer();
    Transaction transaction = new Transaction(controller.addresses(), controller.scenes());
    try {
      for (Json.Value message : agreed.get("do").items()) {
        transaction.addOwn(Message.read(message));
      }
    } catch (BadMessage overtaken) {
      // The patch has changed since it was checked, and every machine leaves it out.
      return;
    }
    CommandBatch batch =
        engine.scheduler().admitAgreed(transaction.addresses().patch(), transaction.commands);
    if (transaction.addresses().equals(controller.addresses())) {
      send(batch, sample, notBefore);
    } else {
      engine.scheduler().expectRebuild(batch.patch(), batch);
      reshapes.add(batch);
      reshapeNotBefore = Math.max(reshapeNotBefore, notBefore);
    }
    controller.accept(
        transaction,
        notBefore <= sample ? batch : null,
        own == null ? Controller::tellNobody : own.known());
    if (own != null) {
      // A value that is moving reads differently on each machine, so one of them reads for all.
      for (String name : transaction.stores) {
        propose(Map.of("store", name, "values", controller.liveValues()));
      }
    }
  }

  private void takeText(String text) throws Refusal {
    PatchSource own = controller.addresses().patch().source();
    try {
      controller.install(
          controller.read(new PatchSource(text, own.origin(), own.flags(), List.of())));
    } catch (BadPatch e) {
      throw new Refusal("the patch of another machine cannot be played here: " + e.brief());
    }
    CommandBatch request =
        engine.scheduler().admitAgreed(controller.addresses().patch(), List.of());
    engine.scheduler().expectRebuild(request.patch(), request);
    reshapes.add(request);
  }

  private void send(Patch patch, Command command, long sample) throws Refusal {
    send(engine.scheduler().admitAgreed(patch, List.of(command)), sample, Controller.NOW);
  }

  private void send(CommandBatch batch, long sample, long notBefore) {
    int ahead = batch.needsControlStage() ? batch.patch().audio().lookahead() : 0;
    engine.scheduler().send(batch, Math.max(notBefore, sample + ahead));
    recent.add(batch);
    if (replica != null) {
      replica.add(batch);
    }
  }

  /** Keeps that one told of the events, in place of any before; or none. */
  public void forwardTo(@Nullable CatchUpReplica next) {
    replica = next;
    if (next != null) {
      recent.forEach(next::add);
    }
  }

  /** Whether the patch has changed since the last rebuild was given a time. */
  public boolean wantsRebuild() {
    return !reshapes.isEmpty();
  }

  /** Has the patch, as it is now, swapped in at that sample. */
  public void rebuild(long sample) {
    if (reshapes.isEmpty()) {
      // This machine has joined since the change, and has it already.
      return;
    }
    controller.rebuild(List.copyOf(reshapes), Math.max(sample, reshapeNotBefore));
    reshapes.clear();
    reshapeNotBefore = Controller.NOW;
  }

  /** To be called now and then. */
  public void pruneHistory() {
    long oldest =
        engine.time()
            - engine.patch().audio().samples(KEPT_SECONDS)
            - 3L * engine.patch().audio().lookahead();
    if (oldest > forgotten + engine.patch().audio().rate()) {
      forgotten = oldest;
      recent.removeIf(batch -> batch.time() < oldest);
    }
  }

  /** All that another machine needs to go on from a recent snapshot. */
  public SavedState state(Snapshot snapshot) {
    return SavedState.of(
        Instant.now(),
        controller.addresses().patch(),
        controller.scenes(),
        recent.stream()
            .filter(batch -> batch.requestedTime() >= snapshot.time())
            .map(CommandBatch::copyForReplay)
            .toList(),
        snapshot);
  }

  /**
   * Takes the patch, the scenes and the waiting commands of another machine, but not its snapshot.
   * Returns false if that takes a new start.
   */
  public boolean adopt(SavedState theirs) throws IOException, BadPatch {
    Patch own = controller.addresses().patch();
    Patch patch = own.adopt(theirs.script(), theirs.seed());
    if (own.keyNeedingRestart(patch).isPresent()) {
      return false;
    }
    MemoryBudget.check(patch, engine.patch());
    recent.forEach(CommandBatch::cancel);
    reshapes.forEach(CommandBatch::cancel);
    reshapes.add(engine.scheduler().admitEmpty());
    controller.replace(patch);
    rebuild(Controller.NOW);
    recent.clear();
    recent.addAll(theirs.replay(engine, controller, engine.time() + patch.audio().lookahead()));
    return true;
  }
}
