package cellophone.engine;

import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.locks.LockSupport;

/**
 * Mends a live piece with a snapshot that is already some seconds old. A silent copy of the piece
 * plays on from there until it has caught up, and its state is then put in place. So the piece
 * never waits for the network.
 */
public final class Understudy {
  private static final long PATIENCE_NANOS = 30_000_000_000L;

  private final Engine engine;
  private final Snapshot start;
  private final Queue<Event> events = new ConcurrentLinkedQueue<>();
  private volatile boolean cancelled;

  public Understudy(Engine engine, Snapshot start) {
    this.engine = engine;
    this.start = start;
  }

  /**
   * Is to be told of every event that the piece is sent, and of those since the snapshot. For any
   * thread.
   */
  public void hear(Event event) {
    if (event.meant() >= start.time()) {
      events.add(event.again());
    }
  }

  /** For any thread. */
  public void cancel() {
    cancelled = true;
  }

  /** Returns when it is over, with whether the piece has been mended. A rebuild spoils it. */
  public boolean takeOver() throws Refusal {
    Graph graph = engine.graphs().playing();
    int block = graph.patch().audio().block();
    long began = System.nanoTime();
    try (Engine copy = new Engine(graph.patch(), Engine.Options.offline(1).from(start.time()))) {
      copy.graphs().open().forEach(node -> node.idle(node.isAudio()));
      copy.resume(start);
      while (copy.time() < engine.time() && !isGivenUp(began)) {
        playTo(copy, copy.time() + block);
      }
      long time = engine.control().horizon() + 8L * block;
      if (isGivenUp(began) || copy.time() > time) {
        return false;
      }
      Camera.Exposure exposure = new Camera(copy).expose(time);
      Transplant transplant = new Transplant(engine, time);
      try {
        while (!transplant.isOver() && !isGivenUp(began)) {
          // Every event before the control stage's horizon has come.
          playTo(
              copy,
              transplant.isWaiting() ? time + block : Math.min(time, engine.control().horizon()));
          if (exposure.isOver()) {
            if (!engine.stage(false).plays(graph)) {
              return false;
            }
            transplant.complete(exposure.snapshot().orElseThrow(), start.time());
            break;
          }
          LockSupport.parkNanos(1_000_000);
        }
      } finally {
        transplant.cancel();
      }
      while (!transplant.isOver() && !isGivenUp(began)) {
        LockSupport.parkNanos(1_000_000);
      }
      return transplant.isTaken();
    } catch (OutOfMemoryError e) {
      throw new Refusal("there is no memory for a second copy of the piece");
    }
  }

  private boolean isGivenUp(long began) {
    return cancelled || System.nanoTime() - began > PATIENCE_NANOS;
  }

  private void playTo(Engine copy, long end) {
    for (Event event = events.poll(); event != null; event = events.poll()) {
      copy.intake().replay(event);
    }
    while (copy.time() < end) {
      copy.next();
    }
  }
}
