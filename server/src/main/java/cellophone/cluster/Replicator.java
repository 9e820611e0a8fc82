package cellophone.cluster;

import cellophone.control.AddressSpace;
import cellophone.control.BadMessage;
import cellophone.control.Committer;
import cellophone.control.Controller;
import cellophone.control.EchoFilter;
import cellophone.control.FiringTime;
import cellophone.control.HeldNotes;
import cellophone.control.Message;
import cellophone.engine.CatchUpReplica;
import cellophone.engine.Command;
import cellophone.engine.CommandBatch;
import cellophone.engine.Engine;
import cellophone.engine.MemoryFit;
import cellophone.engine.Refusal;
import cellophone.engine.Snapshot;
import cellophone.patch.BadPatch;
import cellophone.patch.ModulePlan;
import cellophone.patch.Patch;
import cellophone.patch.PatchSource;
import cellophone.patch.ValueRelay;
import cellophone.state.SavedState;
import cellophone.support.Json;
import java.io.IOException;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Keeps this machine's piece the same as the others'. It commits what the {@link Consensus} has
 * agreed on, at the agreed sample, and keeps the recent batches for a machine that starts from a
 * snapshot. Every machine gets the same proposals in the same order. It runs on the cluster thread.
 */
final class Replicator {
  private static final Logger LOG = LoggerFactory.getLogger(Replicator.class);

  /** No snapshot that is given to another machine is older than this. */
  private static final int HISTORY_SECONDS = 15;

  private final Engine engine;
  private final Controller controller;
  private final Committer committer;

  /** By the machine through which each was played. */
  private final HeldNotes heldNotes;

  private final ClusterProposer proposer;
  private final SceneSharing sharing;

  /** The batches that a machine which starts from a recent snapshot still has to apply. */
  private final List<CommandBatch> recent;

  /** The batches of changes of shape whose rebuild has not been given a time yet. */
  private final List<CommandBatch> reshapes = new ArrayList<>();

  private long reshapeNotBefore = Controller.NOW;
  private long prunedUpTo;

  /** Whether messages may have changed the shape of a module that only other machines play. */
  private boolean othersMayReshape;

  private @Nullable CatchUpReplica replica;

  /**
   * @param resumed the batches that the engine was resumed with
   */
  Replicator(
      Engine engine,
      Controller controller,
      ClusterProposer proposer,
      SceneSharing sharing,
      List<CommandBatch> resumed) {
    this.engine = engine;
    this.controller = controller;
    this.proposer = proposer;
    this.sharing = sharing;
    committer = controller.committer();
    heldNotes = new HeldNotes(controller);
    recent = new ArrayList<>(resumed);
  }

  /** A machine that has died cannot end its clients' notes, so the leader does. */
  void endNotesOfAbsent() {
    if (proposer.isLeader()) {
      heldNotes.release(holder -> !proposer.hasMachine((String) holder));
    }
  }

  /**
   * Commits an agreed proposal at that sample; or a lookahead later, if it is for the control
   * stage.
   *
   * @param own the proposal itself, if this machine made it
   */
  void apply(Json.Value agreed, Consensus.@Nullable Proposal own, long sample)
      throws IOException, Refusal {
    AgreedDelivery delivery = new AgreedDelivery(sample, own != null);
    if (agreed.has("fired")) {
      FiringTime time = FiringTime.fromJson(agreed.get("fired"));
      if (time.serial() > proposer.firings().committed()) {
        proposer.setFirings(proposer.firings().withCommitted(time.serial()));
        applyMessages(agreed, own, time.through(delivery));
      }
    } else if (agreed.has("sent")) {
      proposer.setFirings(proposer.firings().withSent(agreed.get("sent").integer()));
    } else if (agreed.has("do")) {
      applyMessages(agreed, own, delivery);
    } else if (agreed.has("text")) {
      applyPatch(agreed.get("text").text(), PatchSource.includesIn(agreed), delivery);
    } else if (agreed.has("store")) {
      committer.storeScene(agreed.get("store").text(), agreed.get("values").plainFields());
    } else if (agreed.has("merge")) {
      sharing.merge(agreed.get("merge"), agreed.get("from").text(), own != null);
    } else if (agreed.has("barrier")) {
      if (own != null) {
        proposer.passBarrier(agreed.get("barrier").integer());
      }
    } else if (agreed.has("open")) {
      committer.setOpen(
          new Command.SetOpen(agreed.get("open").isTrue(), agreed.get("fade").integer()), delivery);
    } else {
      applyValues(agreed.get("relay").text(), agreed.get("frame").numbers(), delivery);
    }
  }

  private void applyMessages(
      Json.Value agreed, Consensus.@Nullable Proposal own, Committer.Delivery delivery)
      throws IOException, Refusal {
    List<Message> messages = new ArrayList<>();
    for (Json.Value message : agreed.get("do").items()) {
      messages.add(Message.fromJson(message));
    }
    othersMayReshape |= !controller.addresses().patch().omissions().isEmpty();
    try {
      long at = agreed.get("at").integer();
      String holder = agreed.has("holder") ? agreed.get("holder").text() : "";
      heldNotes.track(
          committer.commit(messages, at, own == null ? EchoFilter.NONE : own.echoes(), delivery),
          at,
          holder.isEmpty() ? null : holder);
    } catch (BadMessage e) {
      // The patch has changed since the message was checked, so every machine leaves it out.
      if (own != null) {
        LOG.warn("a message no longer fits the patch: {}: {}", e.address(), e.why());
      }
      // Unless the cause is a file that has gone bad here, while the others have it.
      if (engine.health().problemsWithKinds().stream()
          .anyMatch(each -> each.kind().equals("patch"))) {
        proposer.rejoin();
      }
    }
  }

  private void applyPatch(String text, Map<String, String> includes, AgreedDelivery delivery)
      throws Refusal {
    PatchSource own = controller.addresses().patch().source();
    try {
      committer.install(
          controller
              .reloader()
              .readLeniently(new PatchSource(text, own.origin(), includes, own.flags(), List.of())),
          delivery);
      engine.health().problem(ClusterSession.TOPIC, null);
    } catch (BadPatch e) {
      String why = "the patch of another machine cannot be played here: " + e.brief();
      engine.health().problem(ClusterSession.TOPIC, why);
      throw new Refusal(why);
    }
  }

  private void applyValues(String name, double[] frame, AgreedDelivery delivery) throws Refusal {
    Patch patch = controller.addresses().patch();
    ModulePlan relay = patch.placement().modules().get(name);
    if (relay != null) {
      Command command = new Command(relay, ValueRelay.PUT, new Command.RunAction(frame));
      delivery.send(delivery.admit(patch, List.of(command)), Controller.NOW);
    }
  }

  /** Delivers what one proposal commits, at the sample that the leader has given it. */
  private final class AgreedDelivery implements Committer.Delivery {
    private final long sample;
    private final boolean proposedHere;

    AgreedDelivery(long sample, boolean proposedHere) {
      this.sample = sample;
      this.proposedHere = proposedHere;
    }

    @Override
    public CommandBatch admit(Patch patch, List<Command> commands) throws Refusal {
      return engine.scheduler().admitAgreed(patch, commands);
    }

    @Override
    public long soonest() {
      return sample;
    }

    @Override
    public void send(CommandBatch batch, long notBefore) {
      int ahead = batch.needsControlStage() ? batch.patch().audio().lookahead() : 0;
      engine.scheduler().send(batch, Math.max(notBefore, sample + ahead));
      recent.add(batch);
      if (replica != null) {
        replica.add(batch);
      }
    }

    /** The leader gives the rebuild its time later, once every machine can have built it. */
    @Override
    public void sendWithRebuild(CommandBatch batch, long notBefore) {
      reshapes.add(batch);
      reshapeNotBefore = Math.max(reshapeNotBefore, notBefore);
    }

    /** A moving value reads differently on each machine, so one of them reads for all. */
    @Override
    public void storeScene(String name) throws Refusal {
      if (proposedHere) {
        proposer.proposeStore(name, committer.valuesToStore(name));
      }
    }
  }

  /** Gives the replica the recent batches and all later ones. Null ends that. */
  void forwardTo(@Nullable CatchUpReplica next) {
    replica = next;
    if (next != null) {
      recent.forEach(next::add);
    }
  }

  /** Whether the patch has changed since the last rebuild was given a time. */
  boolean wantsRebuild() {
    return !reshapes.isEmpty() || othersMayReshape;
  }

  /** Has the patch, as it is now, swapped in at that sample. */
  void rebuild(long sample) {
    othersMayReshape = false;
    if (reshapes.isEmpty()) {
      // This machine has joined since the change, and has it already.
      return;
    }
    committer.rebuild(List.copyOf(reshapes), Math.max(sample, reshapeNotBefore));
    reshapes.clear();
    reshapeNotBefore = Controller.NOW;
  }

  /** Forgets the batches that no snapshot needs any more. It is called now and then. */
  void pruneHistory() {
    long oldest =
        engine.time()
            - engine.patch().audio().samples(HISTORY_SECONDS)
            - 3L * engine.patch().audio().lookahead();
    if (oldest > prunedUpTo + engine.patch().audio().rate()) {
      prunedUpTo = oldest;
      recent.removeIf(batch -> batch.leftAt(oldest, batch.time()).isEmpty());
    }
  }

  /** All that another machine needs to go on from a recent snapshot. */
  SavedState state(Snapshot snapshot) {
    return SavedState.of(
        Instant.now(),
        controller.addresses().patch(),
        controller.scenes(),
        recent.stream()
            .flatMap(batch -> batch.leftAt(snapshot.time(), batch.requestedTime()).stream())
            .map(CommandBatch::copyForReplay)
            .toList(),
        snapshot);
  }

  /**
   * Takes the patch, the scenes and the waiting commands of another machine, but not its snapshot.
   * Returns false if that patch needs a restart.
   */
  boolean adopt(SavedState theirs) throws IOException, BadPatch {
    Patch own = controller.addresses().patch();
    Patch patch =
        MemoryFit.of(
            engine.memoryBudget(), own.adopt(theirs.source(), theirs.seed()), engine.patch());
    if (own.keyNeedingRestart(patch).isPresent()) {
      return false;
    }

    recent.forEach(CommandBatch::cancel);
    reshapes.forEach(CommandBatch::cancel);
    reshapes.add(engine.scheduler().admitEmpty());
    committer.replace(new AddressSpace(patch));
    rebuild(Controller.NOW);
    recent.clear();
    Json.Value ownScenes = new Json.Value(controller.scenes().toJson());
    try {
      recent.addAll(theirs.replay(engine, controller, engine.time() + patch.audio().lookahead()));
    } finally {
      sharing.keep(ownScenes);
    }
    return true;
  }
}
