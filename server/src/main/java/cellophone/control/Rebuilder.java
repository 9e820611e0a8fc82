package cellophone.control;

import cellophone.engine.CommandBatch;
import cellophone.engine.Engine;
import cellophone.engine.Refusal;
import cellophone.patch.Patch;
import cellophone.support.Threads;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Future;
import java.util.concurrent.ScheduledThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Has the engine rebuild. Of the requests that pile up, the newest wins. In a live run that is done
 * on a thread of its own; offline it is done between blocks, so that a render is the same each
 * time.
 */
final class Rebuilder {
  private static final String TOPIC = "rebuild";
  private static final int MOST_TIMED = 1000;

  private record Request(Patch patch, List<CommandBatch> admitted, long notBefore) {}

  private final Engine engine;
  private final Consumer<Patch> failed;
  private final ScheduledThreadPoolExecutor thread =
      new ScheduledThreadPoolExecutor(1, work -> Threads.create("rebuild", work));
  private @Nullable Request waiting;

  Rebuilder(Engine engine, Consumer<Patch> failed) {
    this.engine = engine;
    this.failed = failed;
  }

  synchronized void request(Patch patch, List<CommandBatch> events, long notBefore) {
    events.forEach(each -> engine.scheduler().expectRebuild(patch, each));
    Request before = waiting;
    List<CommandBatch> admitted = before == null ? new ArrayList<>() : before.admitted;
    admitted.addAll(events);
    waiting =
        new Request(
            patch, admitted, before == null ? notBefore : Math.max(notBefore, before.notBefore));
    if (before == null && engine.isLive() && !thread.isShutdown()) {
      thread.execute(
          () -> {
            rebuild();
            engine.settle();
          });
    }
  }

  /** Runs the work so many seconds from now. */
  void later(double seconds, Runnable work) throws Refusal {
    if (thread.getQueue().size() >= MOST_TIMED) {
      throw new Refusal("more than the limit of 1,000 timed changes of shape would be waiting");
    }
    Future<?> unused = thread.schedule(work, (long) (seconds * 1000), TimeUnit.MILLISECONDS);
  }

  private synchronized @Nullable Request take() {
    Request request = waiting;
    waiting = null;
    return request;
  }

  /** Sees to the request that waits, if there is one. */
  void rebuild() {
    Request request = take();
    if (request == null) {
      return;
    }
    try {
      engine.scheduler().rebuild(request.patch, request.admitted, request.notBefore);
      engine.health().problem(TOPIC, null);
    } catch (RuntimeException | OutOfMemoryError | LinkageError e) {
      engine
          .health()
          .problem(TOPIC, "a change could not be built, and the piece plays on as it was: " + e);
      request.admitted.forEach(batch -> engine.scheduler().send(batch, request.notBefore));
      failed.accept(request.patch);
    }
  }

  synchronized void close() {
    thread.shutdownNow();
  }
}
