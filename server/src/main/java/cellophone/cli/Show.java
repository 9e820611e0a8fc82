package cellophone.cli;

import cellophone.cluster.Cluster;
import cellophone.control.SavedState;
import cellophone.engine.Footprint;
import cellophone.engine.Health;
import cellophone.patch.BadPatch;
import cellophone.patch.Patch;
import java.io.Closeable;
import java.io.IOException;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * A whole run. That is one performance; but in a cluster, a machine that finds the others at quite
 * another place in the piece ends its own and joins theirs.
 */
public final class Show implements Closeable {
  private static final Logger LOG = LoggerFactory.getLogger(Show.class);

  private final Performance.Options options;
  private @Nullable Performance performance;
  private boolean recordingIsWhole = true;
  private boolean closed;

  /** It closes the cluster of the options, if there is one. */
  public Show(Performance.Options options) {
    this.options = options;
  }

  /**
   * Plays until the end of the duration, or until it is closed.
   *
   * @param ready is told of the first performance, once that listens and sounds
   */
  public void play(Patch first, Consumer<Performance> ready) throws IOException, BadPatch {
    Cluster cluster = options.cluster;
    Performance playing =
        begin(cluster == null ? first : first.pinned(first.osc().port(), first.http().port()));
    if (playing != null) {
      ready.accept(playing);
    }
    while (playing != null) {
      playing.await();
      if (cluster == null || !cluster.isAstray()) {
        Health health = playing.engine().health();
        close();
        LOG.info(
            "stopped: xruns {}, late {}, dropped {}", health.xruns, health.late, health.dropped);
        return;
      }
      LOG.info("the others are at another place in the piece, so this machine starts anew");
      Patch patch =
          playing.desk().tree().patch().pinned(playing.oscAddress().getPort(), playing.httpPort());
      options.duration = playing.left();
      end();
      playing = begin(patch);
    }
  }

  /** Null if it has been closed meanwhile. */
  private @Nullable Performance begin(Patch own) throws IOException, BadPatch {
    Patch patch = own;
    if (options.cluster != null) {
      SavedState theirs =
          options
              .cluster
              .join(options.saved == null ? -1 : options.saved.snapshot().time())
              .orElse(null);
      if (theirs != null) {
        patch = own.adopt(theirs.script(), theirs.seed());
        Footprint.check(patch, null);
        options.saved = theirs;
      }
      options.joins = theirs != null;
    }
    synchronized (this) {
      performance = closed ? null : new Performance(patch, options);
      return performance;
    }
  }

  private synchronized void end() throws IOException {
    Performance ending = performance;
    performance = null;
    if (ending != null) {
      ending.close();
      recordingIsWhole &= ending.isRecordingWhole();
    }
  }

  /** Whether all that was to be recorded has been. It comes after the close. */
  synchronized boolean isRecordingWhole() {
    return recordingIsWhole;
  }

  @Override
  public synchronized void close() throws IOException {
    closed = true;
    try {
      end();
    } finally {
      if (options.cluster != null) {
        options.cluster.close();
      }
    }
  }
}
