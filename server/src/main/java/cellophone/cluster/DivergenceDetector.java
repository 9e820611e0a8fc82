package cellophone.cluster;

import static java.util.Objects.requireNonNull;

import cellophone.engine.Engine;
import cellophone.engine.Refusal;
import cellophone.engine.Snapshot;
import cellophone.engine.Snapshotter;
import cellophone.patch.AudioSettings;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Takes a snapshot each second, at the same sample as the other machines, and compares its checksum
 * with theirs. It runs on the cluster thread.
 */
final class DivergenceDetector {
  private static final Logger LOG = LoggerFactory.getLogger(DivergenceDetector.class);
  private static final double ARMING_SECONDS = 0.2;
  private static final long WAIT_FOR_REPORTS_NANOS = 400_000_000;

  /** Receives this machine's checksums, and the result of each comparison. */
  interface Listener {
    void checked(long time, long checksum, MachineReport.Trust trust);

    void agrees();

    void differs(Member winner, MachineReport.Trust trust);
  }

  private final Engine engine;
  private final Membership membership;
  private final Member self;
  private final Listener listener;
  private final AudioSettings audio;
  private final Snapshotter snapshotter;
  private final long period;
  private Snapshotter.@Nullable Capture capture;
  private @Nullable Snapshot newest;

  private MachineReport.Trust trust;
  private long divergences;
  private List<Member> verifiedAmong = List.of();

  /** The sample of the last resynchronisation. Earlier checksums are obsolete. */
  private long resynchronizedAt;

  private List<String> without;
  private long pendingCheck = -1;
  private long reportedAt;

  DivergenceDetector(
      Engine engine,
      Membership membership,
      Member self,
      Listener listener,
      MachineReport.Trust trust) {
    this.engine = engine;
    this.membership = membership;
    this.self = self;
    this.listener = listener;
    this.trust = trust;
    audio = engine.patch().audio();
    without = MachineReport.without(engine.patch());
    snapshotter = new Snapshotter(engine);
    period = (long) Math.max(audio.rate(), 3 * audio.lookahead()) / audio.block() * audio.block();
  }

  /** The newest snapshot, valid until the next {@link #poll}; null while one is being taken. */
  @Nullable Snapshot newest() {
    return newest;
  }

  boolean hasDiverged() {
    List<String> before = without;
    without = MachineReport.without(engine.patch());
    if (!without.containsAll(before)) {
      // A module that comes in late must not impose its state on those that have played it all
      // along.
      markDiverged();
    }
    if (engine.scheduler().divergences() != divergences) {
      divergences = engine.scheduler().divergences();
      markDiverged();
    }
    return trust == MachineReport.Trust.DIVERGED;
  }

  /** Whether this machine's state has matched that of the current members. */
  boolean isVerified() {
    return verifiedAmong.equals(membership.members());
  }

  /** Records that this machine's state can no longer be trusted. */
  void markDiverged() {
    trust = MachineReport.Trust.DIVERGED;
    verifiedAmong = List.of();
  }

  /** Records that this machine has taken another's state. */
  void markResynchronized() {
    divergences = engine.scheduler().divergences();
    trust = MachineReport.Trust.UNVERIFIED;
    resynchronizedAt = engine.time() + audio.lookahead();
  }

  void poll(long now) {
    if (capture == null) {
      arm();
    } else if (capture.isDone()) {
      newest =
          capture.snapshot().filter(snapshot -> snapshot.time() > resynchronizedAt).orElse(null);
      capture = null;
      if (newest != null) {
        pendingCheck = newest.time();
        reportedAt = now;
        listener.checked(
            pendingCheck, newest.checksum(), hasDiverged() ? MachineReport.Trust.DIVERGED : trust);
      }
    }
    if (pendingCheck > resynchronizedAt) {
      Map<Member, MachineReport> checks = membership.checks(pendingCheck);
      if (checks.size() == membership.members().size()
          || now - reportedAt > WAIT_FOR_REPORTS_NANOS) {
        pendingCheck = -1;
        if (checks.containsKey(self) && (checks.size() > 1 || membership.members().size() == 1)) {
          compare(checks);
        }
      }
    }
  }

  private void arm() {
    long soonest = engine.time() + audio.lookahead() + 4L * audio.block();
    long time = (soonest / period + 1) * period;
    if (time - soonest <= audio.samples(ARMING_SECONDS)) {
      newest = null;
      try {
        capture = snapshotter.capture(time);
      } catch (Refusal e) {
        LOG.warn("this machine cannot compare its state with the others': {}", e.why());
      }
    }
  }

  /**
   * A machine is compared with those that leave out the same. One that has missed something may
   * also take what it can use from a complete one.
   */
  private void compare(Map<Member, MachineReport> all) {
    MachineReport own = requireNonNull(all.get(self));
    Map<Member, MachineReport> checks = new HashMap<>(all);
    checks
        .values()
        .removeIf(
            each ->
                !each.without().equals(own.without())
                    && !(own.trust() == MachineReport.Trust.DIVERGED && each.isComplete()));
    Member winner = Membership.winner(checks);
    boolean alike = own.checksum() == requireNonNull(checks.get(winner)).checksum();
    if (winner.equals(self) || (alike && own.trust() != MachineReport.Trust.DIVERGED)) {
      trust = trust == own.trust() ? MachineReport.Trust.VERIFIED : trust;
      verifiedAmong = membership.members();
      listener.agrees();
    } else {
      markDiverged();
      listener.differs(winner, own.trust());
    }
  }
}
