package cellophone.store;

import cellophone.control.Desk;
import cellophone.control.SavedState;
import cellophone.engine.Camera;
import cellophone.engine.Engine;
import cellophone.engine.Event;
import cellophone.engine.EventFeed;
import cellophone.engine.Parking;
import cellophone.engine.Refusal;
import cellophone.engine.Snapshot;
import cellophone.engine.Threads;
import cellophone.patch.Patch;
import java.io.IOException;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Supplier;

/** The thread that saves a live piece every few seconds, and at its end. */
public final class StateKeeper implements AutoCloseable {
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
  private final Desk desk;
  private final Supplier<Instant> calendar;
  private final double seconds;
  private final Camera camera;
  private final EventFeed timed;
  private final List<Event> waiting = new ArrayList<>();
  private final Parking parking = new Parking(false);
  private final Thread thread = Threads.create("state", this::run);
  private long bytes;
  private Object scenes;
  private volatile boolean closed;

  /** Comes before the engine's start. The seconds are the least between two snapshots. */
  public StateKeeper(
      StateFolder folder, Engine engine, Desk desk, Supplier<Instant> calendar, double seconds) {
    this.folder = folder;
    this.engine = engine;
    this.desk = desk;
    this.calendar = calendar;
    this.seconds = seconds;
    camera = new Camera(engine);
    scenes = desk.scenes().stored();
    int lookahead = engine.patch().audio().lookahead();
    timed =
        engine
            .intake()
            .follow(event -> event.time() > event.sent() + lookahead && !event.rebuilds());
  }

  public void start() {
    thread.start();
  }

  private void run() {
    for (long savedAt = System.nanoTime();
        !closed;
        parking.pauseNanos(Math.min(LOOK_NANOS, (long) (seconds * 1e9)))) {
      gather(engine.time());
      double gap =
          Math.max(seconds, seconds / 5 * bytes / BYTES_A_SECOND)
              * (engine.openness() > 0 ? 1 : SLOWER_WHILE_CLOSED);
      if ((System.nanoTime() - savedAt > gap * 1e9 || !scenes.equals(desk.scenes().stored()))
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
    for (Event event = timed.poll(); event != null; event = timed.poll()) {
      waiting.add(event);
    }
    waiting.removeIf(event -> event.time() < from);
  }

  /** Returns false if it is worth trying again soon. */
  private boolean save() {
    try {
      Camera.Exposure exposure = camera.expose();
      long patience =
          PATIENCE_NANOS
              + 1_000_000_000L
                  * (exposure.time() - engine.time())
                  / exposure.patch().audio().rate();
      for (long began = System.nanoTime();
          !exposure.isOver() && System.nanoTime() - began < patience; ) {
        LockSupport.parkNanos(10_000_000);
      }
      Optional<Snapshot> snapshot = exposure.snapshot();
      if (snapshot.isEmpty()) {
        return false;
      }
      write(exposure.patch(), snapshot.get());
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

    scenes = desk.scenes().stored();
    long written =
        folder.write(SavedState.of(calendar.get(), patch, desk.scenes(), waiting, snapshot));
    bytes = Math.max(written, snapshot.bytes() / MOST_PACKING);
  }

  /** Comes while the engine still plays. */
  @Override
  public void close() {
    closed = true;
    parking.wake();
    Threads.join(thread, 20_000);
  }
}
