package cellophone.cluster;

import cellophone.control.Agreement;
import cellophone.control.Ledger;
import cellophone.engine.Engine;
import cellophone.engine.Health;
import cellophone.engine.Refusal;
import cellophone.engine.Snapshot;
import cellophone.patch.AudioSettings;
import cellophone.patch.BadPatch;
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
final class Seat implements Checks.Listener {
  private static final Logger LOG = LoggerFactory.getLogger(Seat.class);
  private static final String TOPIC = "step";

  /**
   * With nothing to stamp the leader still stamps, so that the others can tell that they have it
   * all.
   */
  private static final long BEAT_NANOS = 250_000_000;

  private static final long LOST_NANOS = 400_000_000;

  /** For every machine to build a changed patch, and warm its kernels. */
  static final double REBUILD_SECONDS = 1.5;

  /** Beyond these the piece starts anew from a snapshot, rather than catch up or wait. */
  private static final double FURTHEST_BEHIND_SECONDS = 30;

  private static final double FURTHEST_AHEAD_SECONDS = 2;

  private final Cluster cluster;
  private final Engine engine;
  private final AudioSettings audio;
  private final Ledger ledger;
  private final Checks checks;
  private final Mender mender;
  private final Relays relays;

  private boolean stamping;
  private long stampedAt = System.nanoTime() - BEAT_NANOS;
  private long lastTime;
  private long lastRebuild;

  /** When a stamp of the leader's first failed to fit. */
  private OptionalLong unfitSince = OptionalLong.empty();

  private boolean fetching;
  private volatile boolean astray;
  private boolean closed;

  Seat(Cluster cluster, Engine engine, Ledger ledger, boolean joined) {
    this.cluster = cluster;
    this.engine = engine;
    this.ledger = ledger;
    audio = engine.patch().audio();
    checks =
        new Checks(
            engine,
            cluster.roll,
            cluster.self(),
            this,
            joined ? Report.Doubt.UNPROVEN : Report.Doubt.NONE);
    mender = new Mender(cluster, engine, ledger, checks::mended);
    relays = new Relays(engine, ledger, cluster.self().name());
  }

  /**
   * For any thread: whether the piece is on another time line than the others', and must start
   * anew.
   */
  boolean isAstray() {
    return astray;
  }

  void take(Agenda.Stamp stamp, List<Agenda.Motion> motions) {
    stamping = false;
    unfitSince = OptionalLong.empty();
    lastTime = stamp.time();
    for (Agenda.Motion motion : motions) {
      List<Agreement.Proposal> own = cluster.outbox.own(motion.id());
      for (int i = 0; i < motion.proposals().size(); i++) {
        try {
          ledger.take(motion.proposals().get(i), own == null ? null : own.get(i), stamp.time());
        } catch (IOException | Refusal e) {
          LOG.warn("this machine cannot do what the others do: {}", e.getMessage());
          checks.doubt();
        }
      }
    }
    if (stamp.rebuild() != Agenda.NO_REBUILD) {
      lastRebuild = stamp.rebuild();
      ledger.rebuild(stamp.rebuild());
    }
  }

  void unfit(long now) {
    unfitSince = OptionalLong.of(unfitSince.orElse(now));
  }

  /** As the leader, gives a time to all that has none. */
  void stamp(long now) {
    List<Long> ids = cluster.agenda.unstamped();
    long heard = (long) cluster.clock.at(now);
    boolean rebuilds = ledger.wantsRebuild() && heard >= lastRebuild;
    if (now - stampedAt < BEAT_NANOS && (stamping || (ids.isEmpty() && !rebuilds))) {
      return;
    }
    // The clock is adjusted by a little now and then, and commands must keep their order.
    long time = heard + cluster.ahead();
    time = lastTime - time < audio.rate() ? Math.max(time, lastTime) : time;
    long rebuild =
        (time + audio.lookahead() + audio.samples(REBUILD_SECONDS)) / audio.block() * audio.block();
    stamping = true;
    stampedAt = now;
    cluster.wire.order(
        new Agenda.Stamp(
                cluster.agenda.chain().orElseThrow(),
                ids,
                time,
                rebuilds ? rebuild : Agenda.NO_REBUILD)
            .written());
  }

  void look(long now, Member leader) {
    double lag = (cluster.clock.at(now) - engine.time()) / audio.rate();
    boolean apart =
        lag > FURTHEST_BEHIND_SECONDS
            || lag < -FURTHEST_AHEAD_SECONDS - (double) audio.buffer() / audio.rate();
    if (leader.equals(cluster.self())) {
      unfitSince = OptionalLong.empty();
      if (apart) {
        cluster.clock.set((double) engine.time(), now);
      }
      if (cluster.agenda.chain().isEmpty()) {
        cluster.agenda.follow(cluster.newId());
      }
    } else if (apart && cluster.clock.isSet()) {
      astray = true;
    } else if (now - unfitSince.orElse(now) > LOST_NANOS && !fetching) {
      cluster.agenda.leave();
      adoptFrom(leader);
    }
    if (!hasEveryCommand()) {
      checks.doubt();
    }
    checks.look(now);
    relays.look(cluster.roll.members().stream().map(Member::name).toList());
    ledger.forgetThePast();
  }

  private boolean hasEveryCommand() {
    return unfitSince.isEmpty() && cluster.agenda.chain().isPresent();
  }

  private void adoptFrom(Member leader) {
    fetching = true;
    cluster.fetch(
        leader,
        parcel -> {
          fetching = false;
          unfitSince = OptionalLong.empty();
          parcel.filter(given -> !closed).ifPresent(given -> adopt(given, leader));
        });
  }

  private void adopt(Parcel parcel, Member from) {
    try {
      if (!ledger.adopt(parcel.state())) {
        astray = true;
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
    cluster.agenda.follow(parcel.chain());
    checks.doubt();
  }

  /** Empty while the next snapshot is being taken. */
  Optional<Parcel> parcel() {
    Snapshot snapshot = checks.newest();
    OptionalLong chain = cluster.agenda.chain();
    return snapshot == null || chain.isEmpty()
        ? Optional.empty()
        : Optional.of(new Parcel(chain.getAsLong(), ledger.state(snapshot).copy()));
  }

  @Override
  public void checked(long time, long checksum, Report.Doubt doubt) {

    cluster.report(
        new Report(
            true,
            time,
            checksum,
            doubt,
            cluster.standing.figures(state(), engine.health(), cluster.clock, mender.mends())));
  }

  private String state() {
    if (cluster.clock.at(System.nanoTime()) - engine.time() > audio.rate() / 4.0) {
      return "catching up";
    } else if (checks.hasStrayed()) {
      return "mending";
    }
    return !checks.isProven() ? "checking" : cluster.leads() ? "leading" : "in step";
  }

  @Override
  public void agrees() {
    mender.allIsWell();
  }

  @Override
  public void differs(Member winner, Report.Doubt doubt) {
    if (hasEveryCommand()) {
      mender.mend(
          winner,
          doubt == Report.Doubt.STRAYED ? "has missed something" : "differs from the others");
    }
  }

  Health health() {
    return engine.health();
  }

  void close() {
    closed = true;
    mender.close();
    relays.close();
  }
}
