package cellophone.engine;

import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.locks.LockSupport;

/**
 * Resynchronizes a live engine from a snapshot that is some seconds old. A silent second engine
 * plays from the snapshot until it has caught up, and its snapshot is then injected. So the live
 * engine never waits for the network.
 */
public final class CatchUpReplica {
  private static final long TIMEOUT_NANOS = 30_000_000_000L;

  private final Engine engine;
  private final Snapshot start;
  private final Queue<CommandBatch> batches = new ConcurrentLinkedQueue<>();
  private volatile boolean cancelled;

  public CatchUpReplica(Engine engine, Snapshot start) {
    this.engine = engine;
    this.start = start;
  }

  /** Must be given every batch since the snapshot, and every new one. Any thread may call this. */
  public void add(CommandBatch batch) {
    batch
        .leftAt(start.time(), batch.requestedTime())
        .ifPresent(left -> batches.add(left.copyForReplay()));
  }

  /** Any thread may call this. */
  public void cancel() {
    cancelled = true;
  }

  /** Blocks until done, and returns whether the snapshot was injected. A rebuild makes it fail. */
  public boolean catchUpAndInject() throws Refusal {
    Graph graph = engine.swapper().playing();
    int block = graph.patch().audio().block();
    long began = System.nanoTime();
    try (Engine copy = new Engine(graph.patch(), Engine.Options.offline(1).from(start.time()))) {
      copy.swapper().openNodes().forEach(node -> node.idle(node.isAudio()));
      copy.resume(start);
      while (copy.time() < engine.time() && !shouldStop(began)) {
        playTo(copy, copy.time() + block);
      }
      long time = engine.controlLoop().horizon() + 8L * block;
      if (shouldStop(began) || copy.time() > time) {
        return false;
      }
      Snapshotter.Capture capture = new Snapshotter(copy).capture(time);
      SnapshotInjection injection = new SnapshotInjection(engine, time);
      try {
        while (!injection.isDone() && !shouldStop(began)) {
          // Every batch before the control stage's horizon has arrived.
          playTo(
              copy,
              injection.isWaiting()
                  ? time + block
                  : Math.min(time, engine.controlLoop().horizon()));
          if (capture.isDone()) {
            if (!engine.stage(false).plays(graph)) {
              return false;
            }
            injection.complete(capture.snapshot().orElseThrow(), start.time());
            break;
          }
          LockSupport.parkNanos(1_000_000);
        }
      } finally {
        injection.cancel();
      }
      while (!injection.isDone() && !shouldStop(began)) {
        LockSupport.parkNanos(1_000_000);
      }
      return injection.isApplied();
    } catch (OutOfMemoryError e) {
      throw new Refusal("there is no memory for a second copy of the piece");
    }
  }

  private boolean shouldStop(long began) {
    return cancelled || System.nanoTime() - began > TIMEOUT_NANOS;
  }

  private void playTo(Engine copy, long end) {
    for (CommandBatch batch = batches.poll(); batch != null; batch = batches.poll()) {
      copy.scheduler().replay(batch);
    }
    while (copy.time() < end) {
      copy.next();
    }
  }
}
