package cellophone.cluster;

import cellophone.control.Ledger;
import cellophone.engine.Engine;
import cellophone.engine.Refusal;
import cellophone.engine.Understudy;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Gives this machine the state of another, and does so ever more seldom if that does not help. For
 * the cluster's thread.
 */
final class Mender {
  private static final Logger LOG = LoggerFactory.getLogger(Mender.class);
  private static final String TOPIC = "mending";
  private static final int TRIES_BEFORE_WORRY = 3;

  private final Cluster cluster;
  private final Engine engine;
  private final Ledger ledger;
  private final Runnable mended;
  private @Nullable Understudy understudy;
  private boolean busy;
  private boolean closed;
  private int triesInARow;

  /** The checks to let pass before the next try. */
  private int pause;

  private long mends;

  Mender(Cluster cluster, Engine engine, Ledger ledger, Runnable mended) {
    this.cluster = cluster;
    this.engine = engine;
    this.ledger = ledger;
    this.mended = mended;
  }

  long mends() {
    return mends;
  }

  void allIsWell() {
    triesInARow = 0;
    pause = 0;
    engine.health().problem(TOPIC, null);
  }

  void mend(Member from, String why) {
    if (busy || pause-- > 0) {
      return;
    } else if (++triesInARow == TRIES_BEFORE_WORRY && !cluster.leads()) {
      // Snapshots have not helped, so it takes the patch and the commands too.
      cluster.agenda.leave();
      return;
    } else if (triesInARow > TRIES_BEFORE_WORRY + 1) {
      pause = 1 << Math.min(6, triesInARow - TRIES_BEFORE_WORRY);
      engine
          .health()
          .problem(
              TOPIC,
              "this machine does not stay in step with '%s'; it may be too slow for the piece or for cluster.latency, or have other files"
                  .formatted(from.name()));
    }
    LOG.warn("this machine {}, and will take the state of '{}'", why, from.name());
    busy = true;
    cluster.fetch(
        from,
        parcel -> {
          busy = parcel.isPresent() && !closed;
          if (busy) {
            begin(new Understudy(engine, parcel.orElseThrow().state().snapshot()), from);
          }
        });
  }

  private void begin(Understudy next, Member from) {
    understudy = next;
    ledger.brief(next);
    cluster.worker.aside(
        () -> takeOver(next),
        taken -> {
          busy = false;
          understudy = null;
          ledger.brief(null);
          if (taken) {
            mends++;
            mended.run();
            LOG.info("has taken the state of '{}'", from.name());
          }
        });
  }

  private static boolean takeOver(Understudy next) {
    try {
      return next.takeOver();
    } catch (Refusal | RuntimeException e) {
      LOG.warn("cannot take the state of another machine: {}", e.getMessage());
      return false;
    }
  }

  void close() {
    closed = true;
    if (understudy != null) {
      understudy.cancel();
    }
  }
}
