package cellophone.control;

import static java.util.Objects.requireNonNull;

import cellophone.engine.Engine;
import cellophone.engine.Refusal;
import cellophone.engine.Threads;
import cellophone.engine.Ticket;
import cellophone.patch.Patch;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Future;
import java.util.concurrent.ScheduledThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Has the engine rebuild, off the callers' threads. Of the requests that pile up, the newest wins.
 */
final class Rebuilder {
  private static final Logger LOG = LoggerFactory.getLogger(Rebuilder.class);
  private static final int MOST_TIMED = 1000;

  private record Request(Patch patch, List<Ticket> tickets, long notBefore) {}

  private final Engine engine;
  private final Consumer<Patch> failed;
  private final ScheduledThreadPoolExecutor thread =
      new ScheduledThreadPoolExecutor(1, work -> Threads.create("rebuild", work));
  private @Nullable Request waiting;

  Rebuilder(Engine engine, Consumer<Patch> failed) {
    this.engine = engine;
    this.failed = failed;
  }

  synchronized void request(Patch patch, Ticket ticket, long notBefore) {
    Request before = waiting;
    List<Ticket> tickets = before == null ? new ArrayList<>() : before.tickets;
    tickets.add(ticket);
    waiting =
        new Request(
            patch, tickets, before == null ? notBefore : Math.max(notBefore, before.notBefore));
    if (before == null) {
      thread.execute(this::rebuild);
    }
  }

  /** Runs the work so many seconds from now. */
  void later(double seconds, Runnable work) throws Refusal {
    if (thread.getQueue().size() >= MOST_TIMED) {
      throw new Refusal("more than the limit of 1,000 timed changes of shape would be waiting");
    }
    Future<?> unused = thread.schedule(work, (long) (seconds * 1000), TimeUnit.MILLISECONDS);
  }

  private synchronized Request take() {
    Request request = requireNonNull(waiting);
    waiting = null;
    return request;
  }

  private void rebuild() {
    Request request = take();
    try {
      engine.rebuild(request.patch, request.tickets, request.notBefore);
      engine.settle();
    } catch (RuntimeException | OutOfMemoryError e) {
      LOG.error("the change of shape could not be built, and the piece plays on: {}", e.toString());
      request.tickets.forEach(ticket -> engine.send(ticket, request.notBefore));
      failed.accept(request.patch);
    }
  }

  void close() {
    thread.shutdownNow();
  }
}
