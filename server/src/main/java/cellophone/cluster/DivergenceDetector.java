package cellophone.cluster;

import static java.util.Objects.requireNonNull;

import cellophone.engine.Engine;
import cellophone.engine.Refusal;
import cellophone.engine.Snapshot;
import cellophone.engine.Snapshotter;
import cellophone.patch.AudioSettings;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Takes a snapshot each second, on the same sample as the other machines, and compares checksums
 * with them. For one thread.
 */
final class DivergenceDetector {
  private static final Logger LOG = LoggerFactory.getLogger(DivergenceDetector.class);
  private static final double ARMING_SECONDS = 0.2;
  private static final long WAIT_FOR_REPORTS_NANOS = 400_000_000;

  /** Is told what comes of them. */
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

  /** A check of an earlier sample says nothing any more. */
  private long resynchronizedAt;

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
    snapshotter = new Snapshotter(engine);
    period = (long) Math.max(audio.rate(), 3 * audio.lookahead()) / audio.block() * audio.block();
  }

  /** Null while there is none, or the next is being taken. It is good until the next look. */
  @Nullable Snapshot newest() {
    return newest;
  }

  boolean hasDiverged() {
    if (engine.scheduler().divergences() != divergences) {
      divergences = engine.scheduler().divergences();
      markDiverged();
    }
    return trust == MachineReport.Trust.STRAYED;
  }

  /** Whether it has been found to agree with the machines that are there now. */
  boolean isVerified() {
    return verifiedAmong.equals(membership.members());
  }

  /** It has missed something that the engine knows nothing of. */
  void markDiverged() {
    trust = MachineReport.Trust.STRAYED;
    verifiedAmong = List.of();
  }

  /** It has another machine's state now. */
  void markResynchronized() {
    divergences = engine.scheduler().divergences();
    trust = MachineReport.Trust.UNPROVEN;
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
            pendingCheck, newest.checksum(), hasDiverged() ? MachineReport.Trust.STRAYED : trust);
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

  private void compare(Map<Member, MachineReport> checks) {
    Member winner = Membership.winner(checks);
    MachineReport own = requireNonNull(checks.get(self));
    boolean alike = own.checksum() == requireNonNull(checks.get(winner)).checksum();
    if (winner.equals(self) || (alike && own.trust() != MachineReport.Trust.STRAYED)) {
      trust = trust == own.trust() ? MachineReport.Trust.NONE : trust;
      verifiedAmong = membership.members();
      listener.agrees();
    } else {
      markDiverged();
      listener.differs(winner, own.trust());
    }
  }
}
