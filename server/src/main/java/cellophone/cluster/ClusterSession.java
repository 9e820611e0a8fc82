package cellophone.cluster;

import cellophone.control.Controller;
import cellophone.control.FiringProgress;
import cellophone.engine.CommandBatch;
import cellophone.engine.Engine;
import cellophone.engine.Health;
import cellophone.engine.Refusal;
import cellophone.engine.Snapshot;
import cellophone.patch.AudioSettings;
import cellophone.patch.BadPatch;
import cellophone.stream.Streams;
import cellophone.support.Json;
import java.io.IOException;
import java.util.List;
import java.util.Optional;
import java.util.OptionalLong;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Connects one live session to the cluster. It applies the stamps, issues them while this machine
 * leads, and recovers when it has lost the chain. It runs on the cluster thread.
 */
final class ClusterSession implements DivergenceDetector.Listener {
  private static final Logger LOG = LoggerFactory.getLogger(ClusterSession.class);
  static final String TOPIC = "cluster adopted patch";

  /** An idle leader stamps this often, so that the others can tell whether they have missed one. */
  private static final long HEARTBEAT_NANOS = 250_000_000;

  private static final long UNMATCHED_TIMEOUT_NANOS = 400_000_000;

  /** The time allowed for every machine to build a changed patch and warm its kernels. */
  static final double REBUILD_SECONDS = 1.5;

  /**
   * Beyond these limits the session restarts from the leader's state, rather than catch up or wait.
   */
  private static final double MAX_BEHIND_SECONDS = 30;

  private static final double MAX_AHEAD_SECONDS = 2;

  private final Cluster cluster;
  private final Engine engine;
  private final AudioSettings audio;
  private final ClusterProposer proposer;
  private final SceneSharing sharing;
  private final Replicator replicator;
  private final DivergenceDetector detector;
  private final Resynchronizer resynchronizer;
  private final RelaySender relays;

  private boolean stamping;
  private long stampedAt = System.nanoTime() - HEARTBEAT_NANOS;
  private long lastTime;
  private long lastRebuild;

  /** Since when the leader's stamps have not continued this machine's chain. */
  private OptionalLong unmatchedSince = OptionalLong.empty();

  /** Whether a throw has left the patch, the scenes or the waiting commands unlike the others'. */
  private boolean halfApplied;

  /** An adopted state may include a change of shape whose rebuild the others still wait for. */
  private boolean owesRebuild;

  private boolean fetching;
  private volatile boolean needsRestart;
  private boolean closed;

  /**
   * From now on the controller only proposes.
   *
   * @param resumed the batches that the engine was resumed with
   * @param joinedAt how far the others were; null if this machine begins the piece
   */
  ClusterSession(
      Cluster cluster,
      Engine engine,
      Streams streams,
      Controller controller,
      List<CommandBatch> resumed,
      Joiner.@Nullable Position joinedAt) {
    this.cluster = cluster;
    this.engine = engine;
    proposer = new ClusterProposer(cluster, cluster.self().name());
    proposer.setFirings(joinedAt == null ? FiringProgress.NONE : joinedAt.firings());
    controller.proposeTo(proposer);
    sharing = new SceneSharing(controller.scenes(), proposer, cluster.self().name());
    replicator = new Replicator(engine, controller, proposer, sharing, resumed);
    audio = engine.patch().audio();
    detector =
        new DivergenceDetector(
            engine,
            cluster.membership,
            cluster.self(),
            this,
            joinedAt == null ? MachineReport.Trust.VERIFIED : MachineReport.Trust.UNVERIFIED);
    resynchronizer = new Resynchronizer(cluster, engine, replicator, detector::markResynchronized);
    relays = new RelaySender(engine, streams, proposer, cluster.self().name());
  }

  /** Whether the session is too far from the others, and must restart. Any thread may ask. */
  boolean needsRestart() {
    return needsRestart;
  }

  void apply(StampChain.Stamp stamp, List<StampChain.ProposalBundle> bundles) {
    stamping = false;
    unmatchedSince = OptionalLong.empty();
    lastTime = stamp.time();
    for (StampChain.ProposalBundle bundle : bundles) {
      List<Consensus.Proposal> own = cluster.proposals.takeOwn(bundle.id());
      for (int i = 0; i < bundle.proposals().size(); i++) {
        try {
          replicator.apply(
              bundle.proposals().get(i), own == null ? null : own.get(i), stamp.time());
        } catch (IOException | Refusal e) {
          LOG.warn("this machine cannot do what the others do: {}", e.getMessage());
          detector.markDiverged();
        }
      }
    }
    if (stamp.rebuild() != StampChain.NO_REBUILD) {
      lastRebuild = stamp.rebuild();
      owesRebuild = false;
      replicator.rebuild(stamp.rebuild());
    }
  }

  void keepScenes(Json.Value own) {
    try {
      sharing.keep(own);
    } catch (IOException e) {
      LOG.warn("this machine's stored scenes make no sense: {}", e.getMessage());
    }
  }

  void stampHalfApplied() {
    halfApplied = true;
  }

  void stampUnmatched(long now) {
    unmatchedSince = OptionalLong.of(unmatchedSince.orElse(now));
  }

  /**
   * Issues a stamp for all unstamped bundles, or a heartbeat if one is due. Only the leader calls
   * this.
   */
  void stamp(long now) {
    if (cluster.stamps.chain().isEmpty()) {
      return;
    }
    List<Long> ids = cluster.stamps.unstamped();
    long heard = (long) cluster.clock.at(now);
    boolean rebuilds = (owesRebuild || replicator.wantsRebuild()) && heard >= lastRebuild;
    if (now - stampedAt < HEARTBEAT_NANOS && (stamping || (ids.isEmpty() && !rebuilds))) {
      return;
    }
    // The clock may be adjusted slightly backwards, but stamps must stay in order.
    long time = heard + cluster.commandDelay();
    time = lastTime - time < audio.rate() ? Math.max(time, lastTime) : time;
    long rebuild =
        (time + audio.lookahead() + audio.samples(REBUILD_SECONDS)) / audio.block() * audio.block();
    stamping = true;
    stampedAt = now;
    cluster.transport.broadcastOrdered(
        new StampChain.Stamp(
                cluster.stamps.chain().orElseThrow(),
                ids,
                time,
                rebuilds ? rebuild : StampChain.NO_REBUILD)
            .toJson());
  }

  void tick(long now, Member leader) {
    double lag = (cluster.clock.at(now) - engine.time()) / audio.rate();
    // A piece begins one command delay ahead of the clock, so that its first rules are in time.
    boolean apart =
        lag > MAX_BEHIND_SECONDS
            || lag < -MAX_AHEAD_SECONDS - (double) cluster.commandDelay() / audio.rate();
    if (leader.equals(cluster.self())) {
      unmatchedSince = OptionalLong.empty();
      if (apart) {
        cluster.clock.set((double) engine.time(), now);
      }
      if (cluster.stamps.chain().isEmpty() && !fetching) {
        regainChainAsLeader();
      }
    } else if (apart && cluster.clock.isSynchronized()) {
      needsRestart = true;
    } else if (now - unmatchedSince.orElse(now) > UNMATCHED_TIMEOUT_NANOS && !fetching) {
      cluster.stamps.leave();
      adoptFrom(leader);
    }
    if (!hasEveryCommand()) {
      detector.markDiverged();
    }
    detector.poll(now);
    relays.sendPending(cluster.membership::namesWith);
    replicator.pruneHistory();
    sharing.poll(now);
    replicator.endNotesOfAbsent();
  }

  /**
   * A new chain makes all others take this machine's commands, so a leader that may lack one first
   * asks another.
   */
  private void regainChainAsLeader() {
    Optional<Member> donor = halfApplied ? cluster.membership.otherPlaying() : Optional.empty();
    if (donor.isPresent()) {
      adoptFrom(donor.get());
    } else {
      halfApplied = false;
      cluster.stamps.continueFrom(cluster.newId());
    }
  }

  private boolean hasEveryCommand() {
    return unmatchedSince.isEmpty() && cluster.stamps.chain().isPresent();
  }

  private void adoptFrom(Member donor) {
    cluster.states.fetchLater(
        donor,
        transfer -> {
          fetching = false;
          halfApplied = false;
          unmatchedSince = OptionalLong.empty();
          transfer.filter(given -> !closed).ifPresent(given -> adopt(given, donor));
        });
    fetching = true;
  }

  private void adopt(StateTransfer transfer, Member from) {
    cluster.willAdopt();
    try {
      if (!replicator.adopt(transfer.state())) {
        needsRestart = true;
        return;
      }
      LOG.info("follows the commands of '{}' from here on", from.name());
      engine.health().problem(TOPIC, null);
    } catch (BadPatch e) {
      engine
          .health()
          .problem(
              TOPIC,
              "the patch of '%s' cannot be played here: %s".formatted(from.name(), e.brief()));
    } catch (IOException e) {
      LOG.warn("the state of '{}' makes no sense: {}", from.name(), e.getMessage());
    }
    lastRebuild = 0;
    owesRebuild = true;
    proposer.setFirings(transfer.firings());
    cluster.stamps.continueFrom(transfer.chain());
    detector.markDiverged();
  }

  /** The state for another machine; empty while a snapshot is being taken or the chain is lost. */
  Optional<StateTransfer> stateTransfer() {
    Snapshot snapshot = detector.newest();
    OptionalLong chain = cluster.stamps.chain();
    return snapshot == null || chain.isEmpty()
        ? Optional.empty()
        : Optional.of(
            new StateTransfer(
                chain.getAsLong(), proposer.firings(), replicator.state(snapshot).copy()));
  }

  @Override
  public void checked(long time, long checksum, MachineReport.Trust trust) {

    cluster.report(
        new MachineReport(
            true,
            time,
            checksum,
            trust,
            cluster.clusterHealth.figures(
                state(), engine.health(), cluster.clock, resynchronizer.resyncs()),
            engine.patch().source().text().hashCode()
                + engine.patch().source().includes().hashCode(),
            MachineReport.without(engine.patch())));
  }

  private String state() {
    if (cluster.clock.at(System.nanoTime()) - engine.time() > audio.rate() / 4.0) {
      return "catching up";
    } else if (detector.hasDiverged()) {
      return "mending";
    } else if (!engine.patch().omissions().isEmpty()) {
      return "incomplete";
    }
    return !detector.isVerified() ? "checking" : cluster.isLeader() ? "leading" : "in step";
  }

  @Override
  public void agrees() {
    resynchronizer.reset();
  }

  @Override
  public void differs(Member winner, MachineReport.Trust trust) {
    if (hasEveryCommand()) {
      resynchronizer.resynchronize(
          winner,
          trust == MachineReport.Trust.DIVERGED
              ? "has missed something"
              : "differs from the others");
    }
  }

  Health health() {
    return engine.health();
  }

  void close() {
    closed = true;
    resynchronizer.close();
    relays.close();
  }
}
