package cellophone.control;

import cellophone.engine.CommandBatch;
import cellophone.engine.Engine;
import cellophone.patch.Patch;
import cellophone.support.SupervisedThread;
import cellophone.support.ThreadJob;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Has the engine build each new patch. Of the requests that pile up, only the newest patch is
 * built. Live, that is done on a thread of its own; offline it is done between blocks, so that a
 * render is the same each time.
 */
final class Rebuilder {
  private static final Logger LOG = LoggerFactory.getLogger(Rebuilder.class);
  private static final String PROBLEM = "rebuild";
  private static final long SETTLE_POLL_NANOS = 2_000_000;

  private record Request(Patch patch, List<CommandBatch> batches, long notBefore) {}

  private final Engine engine;
  private final Consumer<Patch> onFailure;
  private final SupervisedThread thread;
  private @Nullable Request waiting;

  Rebuilder(Engine engine, Consumer<Patch> onFailure) {
    this.engine = engine;
    this.onFailure = onFailure;
    thread = engine.health().supervisor().thread("rebuild", this::step);
  }

  synchronized void request(Patch patch, List<CommandBatch> batches, long notBefore) {
    Request before = waiting;
    List<CommandBatch> all = before == null ? new ArrayList<>() : before.batches;
    all.addAll(batches);
    waiting =
        new Request(patch, all, before == null ? notBefore : Math.max(notBefore, before.notBefore));
    if (engine.isLive()) {
      thread.start();
      thread.wake();
    }
  }

  private synchronized @Nullable Request take() {
    Request request = waiting;
    waiting = null;
    return request;
  }

  private long step() {
    if (!engine.isSettled()) {
      return SETTLE_POLL_NANOS;
    }
    // This frees the modules that the last rebuild replaced.
    engine.settle();
    return buildIfSettled() ? 0 : ThreadJob.UNTIL_WOKEN;
  }

  /** Builds the request that waits, unless the last is still fading in. Returns whether it did. */
  boolean buildIfSettled() {
    Request request = engine.isSettled() ? take() : null;
    if (request == null) {
      return false;
    }
    try {
      engine.scheduler().rebuild(request.patch, request.batches, request.notBefore);
      engine.health().problem(PROBLEM, null);
    } catch (RuntimeException | Error e) {
      request.batches.forEach(batch -> engine.scheduler().send(batch, request.notBefore));
      onFailure.accept(request.patch);
      engine
          .health()
          .problem(PROBLEM, "a change could not be built, and the piece plays on as it was: " + e);
      LOG.error("a rebuild has failed", e);
    }
    return true;
  }

  void close() {
    thread.close();
  }
}
