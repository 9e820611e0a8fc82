package cellophone.cluster;

import cellophone.control.Consensus;
import cellophone.control.Replicator;
import cellophone.engine.Engine;
import cellophone.engine.Health;
import cellophone.engine.Refusal;
import cellophone.engine.Snapshot;
import cellophone.patch.AudioSettings;
import cellophone.patch.BadPatch;
import cellophone.stream.Streams;
import java.io.IOException;
import java.util.List;
import java.util.Optional;
import java.util.OptionalLong;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * A playing piece's place in the cluster. It does what the stamps say, stamps when it leads, and
 * finds its way back when it has lost the chain. For the cluster's thread, unless said.
 */
final class ClusterSession implements DivergenceDetector.Listener {
  private static final Logger LOG = LoggerFactory.getLogger(ClusterSession.class);
  private static final String TOPIC = "step";

  /**
   * With nothing to stamp the leader still stamps, so that the others can tell that they have it
   * all.
   */
  private static final long HEARTBEAT_NANOS = 250_000_000;

  private static final long UNMATCHED_TIMEOUT_NANOS = 400_000_000;

  /** For every machine to build a changed patch, and warm its kernels. */
  static final double REBUILD_SECONDS = 1.5;

  /** Beyond these the piece starts anew from a snapshot, rather than catch up or wait. */
  private static final double MAX_BEHIND_SECONDS = 30;

  private static final double MAX_AHEAD_SECONDS = 2;

  private final Cluster cluster;
  private final Engine engine;
  private final AudioSettings audio;
  private final Replicator replicator;
  private final DivergenceDetector detector;
  private final Resynchronizer resynchronizer;
  private final RelaySender relays;

  private boolean stamping;
  private long stampedAt = System.nanoTime() - HEARTBEAT_NANOS;
  private long lastTime;
  private long lastRebuild;

  /** When a stamp of the leader's first failed to fit. */
  private OptionalLong unmatchedSince = OptionalLong.empty();

  private boolean fetching;
  private volatile boolean needsRestart;
  private boolean closed;

  ClusterSession(
      Cluster cluster, Engine engine, Streams streams, Replicator replicator, boolean joined) {
    this.cluster = cluster;
    this.engine = engine;
    this.replicator = replicator;
    audio = engine.patch().audio();
    detector =
        new DivergenceDetector(
            engine,
            cluster.membership,
            cluster.self(),
            this,
            joined ? MachineReport.Trust.UNPROVEN : MachineReport.Trust.NONE);
    resynchronizer = new Resynchronizer(cluster, engine, replicator, detector::markResynchronized);
    relays = new RelaySender(engine, streams, replicator, cluster.self().name());
  }

  /**
   * For any thread: whether the piece is on another time line than the others', and must start
   * anew.
   */
  boolean needsRestart() {
    return needsRestart;
  }

  void apply(StampChain.Stamp stamp, List<StampChain.ProposalBundle> motions) {
    stamping = false;
    unmatchedSince = OptionalLong.empty();
    lastTime = stamp.time();
    for (StampChain.ProposalBundle bundle : motions) {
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
      replicator.rebuild(stamp.rebuild());
    }
  }

  void stampUnmatched(long now) {
    unmatchedSince = OptionalLong.of(unmatchedSince.orElse(now));
  }

  /** As the leader, gives a time to all that has none. */
  void stamp(long now) {
    List<Long> ids = cluster.stamps.unstamped();
    long heard = (long) cluster.clock.at(now);
    boolean rebuilds = replicator.wantsRebuild() && heard >= lastRebuild;
    if (now - stampedAt < HEARTBEAT_NANOS && (stamping || (ids.isEmpty() && !rebuilds))) {
      return;
    }
    // The clock is adjusted by a little now and then, and commands must keep their order.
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
    boolean apart =
        lag > MAX_BEHIND_SECONDS
            || lag < -MAX_AHEAD_SECONDS - (double) audio.buffer() / audio.rate();
    if (leader.equals(cluster.self())) {
      unmatchedSince = OptionalLong.empty();
      if (apart) {
        cluster.clock.set((double) engine.time(), now);
      }
      if (cluster.stamps.chain().isEmpty()) {
        cluster.stamps.continueFrom(cluster.newId());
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
    relays.sendPending(cluster.membership.members().stream().map(Member::name).toList());
    replicator.pruneHistory();
  }

  private boolean hasEveryCommand() {
    return unmatchedSince.isEmpty() && cluster.stamps.chain().isPresent();
  }

  private void adoptFrom(Member leader) {
    fetching = true;
    cluster.fetch(
        leader,
        parcel -> {
          fetching = false;
          unmatchedSince = OptionalLong.empty();
          parcel.filter(given -> !closed).ifPresent(given -> adopt(given, leader));
        });
  }

  private void adopt(StateTransfer transfer, Member from) {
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
    cluster.stamps.continueFrom(transfer.chain());
    detector.markDiverged();
  }

  /** Empty while the next snapshot is being taken. */
  Optional<StateTransfer> stateTransfer() {
    Snapshot snapshot = detector.newest();
    OptionalLong chain = cluster.stamps.chain();
    return snapshot == null || chain.isEmpty()
        ? Optional.empty()
        : Optional.of(new StateTransfer(chain.getAsLong(), replicator.state(snapshot).copy()));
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
                state(), engine.health(), cluster.clock, resynchronizer.mends())));
  }

  private String state() {
    if (cluster.clock.at(System.nanoTime()) - engine.time() > audio.rate() / 4.0) {
      return "catching up";
    } else if (detector.hasDiverged()) {
      return "mending";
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
          trust == MachineReport.Trust.STRAYED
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
