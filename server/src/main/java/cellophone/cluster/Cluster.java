package cellophone.cluster;

import static java.util.Objects.requireNonNull;
import static java.util.stream.Collectors.joining;

import cellophone.control.Controller;
import cellophone.engine.CommandBatch;
import cellophone.engine.Engine;
import cellophone.engine.Refusal;
import cellophone.patch.AudioSettings;
import cellophone.patch.Patch;
import cellophone.state.SavedState;
import cellophone.stream.PlaybackClock;
import cellophone.stream.Streams;
import cellophone.support.Json;
import cellophone.support.Supervisor;
import cellophone.support.ThreadJob;
import java.io.Closeable;
import java.io.IOException;
import java.security.SecureRandom;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * This machine's membership of a cluster. It outlives a session that has to start again. Its state
 * belongs to the cluster thread; any thread may call the public methods.
 */
public final class Cluster implements Consensus, Closeable {
  private static final Logger LOG = LoggerFactory.getLogger(Cluster.class);
  private static final long TICK_NANOS = 20_000_000;
  private static final long PING_NANOS = 100_000_000;
  private static final long QUICK_PING_NANOS = 15_000_000;
  private static final long REPORT_NANOS = 1_500_000_000;
  private static final long HOUSEKEEPING_NANOS = 250_000_000;

  /** The leader ignores proposals that are further than this from its own time. */
  private static final double STALE_SECONDS = 10;

  private final Supervisor supervisor = new Supervisor();
  final ClusterThreads threads = new ClusterThreads(supervisor, new Job());
  final Transport transport;
  final ProposalSender proposals;
  final Membership membership;
  final ClusterHealth clusterHealth;
  final SharedClock clock;
  final StateExchange states;
  final StampChain stamps =
      new StampChain((stamp, bundles) -> requireNonNull(this.session).apply(stamp, bundles));

  private final Patch patch;
  private final Joiner joiner;
  private final PlaybackClock playback;
  private final SecureRandom random = new SecureRandom();

  private volatile @Nullable ClusterSession session;
  private volatile Runnable beforeAdopting = () -> {};
  private volatile @Nullable Member leader;
  private volatile boolean followsCompleteLeader;
  private volatile long stampedAt = System.nanoTime();
  private long tickedAt = System.nanoTime() - TICK_NANOS;
  private long housekeepingAt = System.nanoTime();
  private long pingedAt = System.nanoTime();
  private long reportedAt = pingedAt - REPORT_NANOS;

  /**
   * The patch must say which machine this is. The secret may be empty if {@link #needsSecret} is
   * false.
   */
  public Cluster(Patch patch, String secret, String release) {
    this.patch = patch;
    AudioSettings audio = patch.audio();
    Object settings =
        List.of(
            patch.cluster().machines().toString(),
            patch.cluster().latency(),
            List.of(audio.rate(), audio.block(), audio.buffer(), audio.lookahead()));
    transport =
        new Transport(
            patch.cluster(),
            new DatagramCipher(secret, release, settings),
            new TransportListener(),
            supervisor);
    membership = new Membership(transport.self());
    clusterHealth = new ClusterHealth(patch.cluster().machines().keySet(), transport, membership);
    clock = new SharedClock(audio.rate(), System.nanoTime());
    proposals = new ProposalSender(transport, clock);
    playback = new PlaybackClock(audio.rate(), System.nanoTime());
    states = new StateExchange(patch, transport, threads);
    joiner = new Joiner(this, patch.cluster().machines().keySet());
    transport.start();
    threads.start();
  }

  public static boolean needsSecret(Patch patch) {
    return !HostAddresses.areAllLoopback(patch.cluster().machines().values());
  }

  /** Gives the moment at which every machine is to sound each sample. */
  public PlaybackClock playback() {
    return playback;
  }

  /**
   * Waits for the state of the machines that are playing. Returns empty if this machine is to start
   * the piece.
   *
   * @param saved the sample of this machine's saved state; -1 for none
   */
  public Optional<SavedState> join(long saved) throws IOException {
    return joiner.join(saved);
  }

  /**
   * Makes an engine follow the cluster until the result is closed. Call it after {@link #join}, and
   * before the engine starts.
   *
   * @param resumed the batches that the engine was sent from its saved state
   */
  public Closeable attach(
      Engine engine, Streams streams, Controller controller, List<CommandBatch> resumed)
      throws IOException {
    engine.health().supervisor().include(supervisor);
    threads.run(
        () -> {
          Joiner.Position joinedAt = joiner.joinedAt();
          if (joinedAt == null) {
            clock.set((double) engine.time() - commandDelay(), System.nanoTime());
          }
          session = new ClusterSession(this, engine, streams, controller, resumed, joinedAt);
          stamps.continueFrom(joinedAt == null ? newId() : joinedAt.chain());
          clusterHealth.publish(engine.health());
          reportedAt -= REPORT_NANOS;
          tick();
        });
    return () ->
        threads.run(
            () -> {
              ClusterSession ending = requireNonNull(session);
              session = null;
              stamps.leave();
              reportedAt -= REPORT_NANOS;
              ending.close();
            });
  }

  /**
   * Whether the session is too far from the others to catch up, and must end and {@link #join}
   * again.
   */
  public boolean needsRestart() {
    ClusterSession current = session;
    return current != null && current.needsRestart();
  }

  /**
   * Sets what is done before a playing session takes another machine's piece. It must not block.
   */
  public void beforeAdopting(Runnable action) {
    beforeAdopting = action;
  }

  void willAdopt() {
    beforeAdopting.run();
  }

  /** Adds the scenes that this machine had before it joined to those of all machines. */
  public void keepScenes(Json.Value own) throws IOException {
    threads.run(() -> requireNonNull(session).keepScenes(own));
  }

  @Override
  public void propose(Proposal proposal) throws Refusal {
    proposals.add(proposal);
    threads.wake();
  }

  @Override
  public boolean isLeader() {
    return self().equals(leader);
  }

  @Override
  public boolean hasMachine(String name) {
    return membership.has(name);
  }

  /**
   * A session that has left the chain fetches the leader's state when the next stamps do not match.
   */
  @Override
  public boolean rejoin() {
    boolean possible = followsCompleteLeader;
    if (possible) {
      threads.post(stamps::leave);
    }
    return possible;
  }

  @Override
  public double secondsSinceLeaderHeard() {
    // The leader polls its schedule twenty times a second.
    return Math.min(STALE_SECONDS, (System.nanoTime() - stampedAt) * 1e-9) + 0.1;
  }

  @Override
  public long rebuildLatency() {
    return commandDelay()
        + patch.audio().lookahead()
        + patch.audio().samples(ClusterSession.REBUILD_SECONDS);
  }

  long commandDelay() {
    return patch.cluster().commandDelay(patch.audio());
  }

  Member self() {
    return transport.self();
  }

  Optional<Member> leader() {
    return Optional.ofNullable(leader);
  }

  long newId() {
    return random.nextLong();
  }

  private final class Job implements ThreadJob {
    @Override
    public long step() {
      flush();
      if (followMembers() || System.nanoTime() - tickedAt >= TICK_NANOS) {
        tick();
      }
      return tickedAt + TICK_NANOS - System.nanoTime();
    }

    /**
     * A stamp or a bundle that was lost whole needs nothing here: the next stamp will not match.
     */
    @Override
    public void cleanUp() {
      ClusterSession current = session;
      if (stamps.leaveIfHalfApplied() && current != null) {
        current.stampHalfApplied();
      }
    }
  }

  private boolean followMembers() {
    List<Member> members = transport.takeChangedMembers();
    if (members == null) {
      return false;
    }
    membership.members(members);
    reportedAt -= REPORT_NANOS;
    housekeepingAt -= HOUSEKEEPING_NANOS;
    LOG.info("the machines are {}", members.stream().map(Member::name).collect(joining(", ")));
    return true;
  }

  private void flush() {
    int lost = proposals.flush();
    if (session != null) {
      session.health().dropped.addAndGet(lost);
    }
  }

  private void tick() {
    long now = System.nanoTime();
    tickedAt = now;
    Member first = membership.leader(session != null).orElse(null);
    if (!Objects.equals(first, leader)) {
      leader = first;
      clock.clearPongs();
    }
    followsCompleteLeader =
        first != null
            && !isLeader()
            && membership.newest(first).filter(MachineReport::isComplete).isPresent();
    if (first != null
        && !isLeader()
        && now - pingedAt > (clock.isSynchronized() ? PING_NANOS : QUICK_PING_NANOS)) {
      pingedAt = now;
      transport.sendUnreliably(first, Map.of("ping", System.nanoTime()));
    }
    ClusterSession current = session;
    if (current != null) {
      current.tick(now, requireNonNull(first));
      if (isLeader()) {
        current.stamp(now);
      }
    }
    playback.reset(Math.round(clock.at(now)), now);
    if (now - housekeepingAt > HOUSEKEEPING_NANOS) {
      housekeepingAt = now;
      stamps.expire(now);
      if (current != null) {
        clusterHealth.publish(current.health());
      }
    }
    if (now - reportedAt > REPORT_NANOS && transport.hasTried()) {
      if (current == null) {
        report(joiner.report());
      } else {
        current.checked(-1, 0, MachineReport.Trust.UNVERIFIED);
      }
    }
  }

  void report(MachineReport report) {
    reportedAt = System.nanoTime();
    transport.broadcast(report.toJson());
  }

  private void receive(Member from, Json.Value message, long now) throws IOException {
    if (message.has("pong")) {
      if (from.equals(leader)) {
        clock.observe(message.get("pong").integer(), message.get("sample").number(), now);
      }
    } else if (message.has("report")) {
      membership.add(from, MachineReport.read(message));
    } else if (message.has("motion")) {
      double age = (clock.at(now) - message.get("at").integer()) / patch.audio().rate();
      if (!isLeader() || Math.abs(age) < STALE_SECONDS) {
        stamps.add(
            new StampChain.ProposalBundle(
                message.get("motion").integer(), message.get("all").items()),
            now);
      }
    } else if (stamps.add(StampChain.Stamp.read(message), from.equals(leader), now)) {
      stampedAt = now;
    } else if (session != null && from.equals(leader)) {
      session.stampUnmatched(now);
    }
    if (session != null && isLeader()) {
      session.stamp(System.nanoTime());
    }
  }

  private final class TransportListener implements Transport.Listener {
    @Override
    public void membersChanged() {
      threads.wake();
    }

    @Override
    public void failed(Throwable thrown) {
      threads.report(thrown);
    }

    @Override
    public void received(Member from, Json.Value message) throws IOException {
      long now = System.nanoTime();
      if (message.has("ping")) {
        transport.sendUnreliably(
            from, Map.of("pong", message.get("ping").integer(), "sample", clock.at(now)));
      } else {
        threads.post(() -> receive(from, message, now));
      }
    }

    @Override
    public byte[] state() {
      return states.give(() -> session == null ? Optional.empty() : session.stateTransfer());
    }
  }

  @Override
  public void close() {
    transport.close();
    threads.close();
  }
}
