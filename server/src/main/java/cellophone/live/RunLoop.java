package cellophone.live;

import cellophone.cluster.Cluster;
import cellophone.engine.Health;
import cellophone.engine.MemoryFit;
import cellophone.patch.BadPatch;
import cellophone.patch.Patch;
import cellophone.state.SavedState;
import cellophone.support.Json;
import java.io.Closeable;
import java.io.IOException;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * A whole run, which is usually one {@link LiveSession}. In a cluster, a machine that finds the
 * others far from its own place in the piece ends its session and starts another from their state.
 */
public final class RunLoop implements Closeable {
  private static final Logger LOG = LoggerFactory.getLogger(RunLoop.class);

  private final LiveSession.Options options;
  private @Nullable LiveSession session;
  private boolean recordingIsWhole = true;
  private boolean closed;

  /** The sample that the last session had reached; -1 before the first has ended. */
  private long endedAt = -1;

  /** Closing it also closes the options' cluster. */
  public RunLoop(LiveSession.Options options) {
    this.options = options;
    if (options.cluster != null && options.state != null) {
      options.cluster.beforeAdopting(options.state::keepReplacedLater);
    }
  }

  /**
   * Plays until the end of the duration, or until it is closed.
   *
   * @param ready is given the first session, once that is playing
   */
  public void play(Patch first, Consumer<LiveSession> ready) throws IOException, BadPatch {
    Cluster cluster = options.cluster;
    LiveSession playing =
        begin(
            cluster == null
                ? first
                : first.withLocalSettingsPinned(first.osc().port(), first.http().port()),
            options.saved == null ? null : options.saved.scenes());
    if (playing != null) {
      ready.accept(playing);
    }
    while (playing != null) {
      playing.await();
      if (cluster == null || !cluster.needsRestart()) {
        close();
        return;
      }
      LOG.info("the others are at another place in the piece, so this machine starts anew");
      Patch patch =
          playing
              .controller()
              .addresses()
              .patch()
              .withLocalSettingsPinned(playing.oscAddress().getPort(), playing.httpPort());
      options.duration = playing.samplesLeft();
      endedAt = playing.engine().time();
      end();
      Json.Value scenes = new Json.Value(playing.controller().scenes().toJson());
      // The old modules must be free before the new ones are built.
      playing = null;
      playing = begin(patch, scenes);
    }
  }

  /** Null if it has been closed meanwhile. The scenes survive taking the state of a cluster. */
  private @Nullable LiveSession begin(Patch own, Json.@Nullable Value scenes)
      throws IOException, BadPatch {
    Patch patch = own;
    if (options.cluster != null) {
      SavedState theirs =
          options
              .cluster
              .join(options.saved == null ? endedAt : options.saved.snapshot().time())
              .orElse(null);
      if (theirs != null) {
        patch =
            MemoryFit.of(options.memoryBudget(), own.adopt(theirs.source(), theirs.seed()), null);
        if (options.state != null) {
          options.state.keepReplaced();
        }
        options.saved = theirs;
      } else if (endedAt >= 0
          && options.state != null
          && options.state.readHeader(own.source().origin()).isPresent()) {
        options.saved = options.state.readFor(own);
      }
      options.joins = theirs != null;
    }
    synchronized (this) {
      session = closed ? null : new LiveSession(patch, options);
      // The budget gives the snapshot's memory to later rebuilds.
      options.saved = null;
      options.section = null;
      if (session != null && options.cluster != null && scenes != null) {
        options.cluster.keepScenes(scenes);
      }
      return session;
    }
  }

  private synchronized void end() throws IOException {
    LiveSession ending = session;
    session = null;
    if (ending != null) {
      ending.close();
      recordingIsWhole &= ending.isRecordingWhole();
    }
  }

  /** Whether all that was to be recorded has been. Ask after closing. */
  public synchronized boolean isRecordingWhole() {
    return recordingIsWhole;
  }

  @Override
  public synchronized void close() throws IOException {
    closed = true;
    Health health = session == null ? null : session.engine().health();
    try {
      end();
      // After a signal the JVM ends when this returns, so no other thread could say it in time.
      if (health != null) {
        LOG.info(
            "stopped: xruns {}, late {}, dropped {}", health.xruns, health.late, health.dropped);
      }
    } finally {
      if (options.cluster != null) {
        options.cluster.close();
      }
    }
  }
}
