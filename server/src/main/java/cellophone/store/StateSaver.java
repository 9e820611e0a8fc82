package cellophone.store;

import cellophone.control.Controller;
import cellophone.engine.CommandBatch;
import cellophone.engine.CommandFeed;
import cellophone.engine.Engine;
import cellophone.engine.Refusal;
import cellophone.engine.Snapshot;
import cellophone.engine.Snapshotter;
import cellophone.patch.Patch;
import cellophone.state.SavedState;
import cellophone.support.Parker;
import cellophone.support.Threads;
import java.io.IOException;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Supplier;

/** The thread that saves a live piece every few seconds, and at its end. */
public final class StateSaver implements AutoCloseable {
  private static final String TOPIC = "state";
  private static final long LOOK_NANOS = 250_000_000;
  private static final long PATIENCE_NANOS = 2_000_000_000;

  /** Small computers keep their state on memory cards, which wear out. */
  private static final double BYTES_A_SECOND = 100_000;

  /** A state that packs better than this still takes its time to pack. */
  private static final int MOST_PACKING = 16;

  private static final int SLOWER_WHILE_CLOSED = 60;

  private final StateFolder folder;
  private final Engine engine;
  private final Controller controller;
  private final Supplier<Instant> calendar;
  private final double seconds;
  private final Snapshotter snapshotter;
  private final CommandFeed timed;
  private final List<CommandBatch> waiting = new ArrayList<>();
  private final Parker parker = new Parker(false);
  private final Thread thread = Threads.create("state", this::run);
  private long bytes;
  private Object scenes;
  private volatile boolean closed;

  /** Comes before the engine's start. The seconds are the least between two snapshots. */
  public StateSaver(
      StateFolder folder,
      Engine engine,
      Controller controller,
      Supplier<Instant> calendar,
      double seconds) {
    this.folder = folder;
    this.engine = engine;
    this.controller = controller;
    this.calendar = calendar;
    this.seconds = seconds;
    snapshotter = new Snapshotter(engine);
    scenes = controller.scenes().stored();
    int lookahead = engine.patch().audio().lookahead();
    timed =
        engine
            .scheduler()
            .openFeed(batch -> batch.time() > batch.sent() + lookahead && !batch.rebuilds());
  }

  public void start() {
    thread.start();
  }

  private void run() {
    for (long savedAt = System.nanoTime();
        !closed;
        parker.pauseNanos(Math.min(LOOK_NANOS, (long) (seconds * 1e9)))) {
      gather(engine.time());
      double gap =
          Math.max(seconds, seconds / 5 * bytes / BYTES_A_SECOND)
              * (engine.openness() > 0 ? 1 : SLOWER_WHILE_CLOSED);
      if ((System.nanoTime() - savedAt > gap * 1e9 || !scenes.equals(controller.scenes().stored()))
          && save()) {
        savedAt = System.nanoTime();
      }
    }
    // A rebuild may come in between.
    for (int tries = 0; tries < 3 && !save(); tries++) {
      LockSupport.parkNanos(LOOK_NANOS);
    }
  }

  private void gather(long from) {
    for (CommandBatch batch = timed.poll(); batch != null; batch = timed.poll()) {
      waiting.add(batch);
    }
    waiting.removeIf(batch -> batch.time() < from);
  }

  /** Returns false if it is worth trying again soon. */
  private boolean save() {
    try {
      Snapshotter.Capture capture = snapshotter.capture();
      long patience =
          PATIENCE_NANOS
              + 1_000_000_000L * (capture.time() - engine.time()) / capture.patch().audio().rate();
      for (long began = System.nanoTime();
          !capture.isDone() && System.nanoTime() - began < patience; ) {
        LockSupport.parkNanos(10_000_000);
      }
      Optional<Snapshot> snapshot = capture.snapshot();
      if (snapshot.isEmpty()) {
        return false;
      }
      write(capture.patch(), snapshot.get());
      engine.health().problem(TOPIC, null);
    } catch (IOException | Refusal e) {
      engine
          .health()
          .problem(
              TOPIC, "the state is not being saved, and the piece plays on: " + e.getMessage());
    }
    return true;
  }

  private void write(Patch patch, Snapshot snapshot) throws IOException {
    gather(snapshot.time());

    scenes = controller.scenes().stored();
    long written =
        folder.write(SavedState.of(calendar.get(), patch, controller.scenes(), waiting, snapshot));
    bytes = Math.max(written, snapshot.bytes() / MOST_PACKING);
  }

  /** Comes while the engine still plays. */
  @Override
  public void close() {
    closed = true;
    parker.wake();
    Threads.join(thread, 20_000);
  }
}
