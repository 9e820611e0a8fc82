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
import cellophone.support.SupervisedThread;
import cellophone.support.ThreadJob;
import java.io.IOException;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Saves a live piece's state every few seconds, when a scene is stored, and at the end. */
public final class StateSaver implements ThreadJob, AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(StateSaver.class);
  private static final String TOPIC = "state";
  private static final String LOSS_TOPIC = "state lost";
  private static final long POLL_NANOS = 250_000_000;
  private static final long CAPTURE_TIMEOUT_NANOS = 2_000_000_000;

  /** Snapshots that have been interrupted for so long are a problem. */
  private static final long INTERRUPTED_NANOS = 5_000_000_000L;

  /** A larger state is saved proportionally less often, because memory cards wear out. */
  private static final double FULL_RATE_BYTES = 500_000;

  /** A state that compresses better is counted at this ratio, since compressing it takes time. */
  private static final int MAX_COMPRESSION = 16;

  private static final int SLOWDOWN_WHILE_CLOSED = 60;

  private final StateFolder folder;
  private final Engine engine;
  private final Controller controller;
  private final Supplier<Instant> calendar;
  private final double seconds;
  private final double fullRateBytes;
  private final Snapshotter snapshotter;
  private final SupervisedThread thread;

  /** Batches that wait for a time tag or a beat, and those of rules, which no snapshot has yet. */
  private final List<CommandBatch> waiting = new ArrayList<>();

  private CommandFeed timed;

  /** Taken from the feed, but not yet in {@link #waiting}, which may fail to grow. */
  private @Nullable CommandBatch taken;

  private long savedAt;

  /** The size that the next file is expected to have. */
  private long expectedBytes;

  // The snapshot that the expected size is based on.
  private Patch measuredPatch;
  private long measuredBytes;
  private long measuredAt;

  private Object savedScenes;
  private boolean failing;

  /** Since when every snapshot has been interrupted. */
  private OptionalLong interruptedSince = OptionalLong.empty();

  /**
   * Call it before the engine starts.
   *
   * @param seconds the shortest interval between two regular saves
   */
  public StateSaver(
      StateFolder folder,
      Engine engine,
      Controller controller,
      Supplier<Instant> calendar,
      double seconds) {
    this(folder, engine, controller, calendar, seconds, FULL_RATE_BYTES);
  }

  StateSaver(
      StateFolder folder,
      Engine engine,
      Controller controller,
      Supplier<Instant> calendar,
      double seconds,
      double fullRateBytes) {
    this.fullRateBytes = fullRateBytes;
    measuredPatch = engine.patch();
    this.folder = folder;
    this.engine = engine;
    this.controller = controller;
    this.calendar = calendar;
    this.seconds = seconds;
    snapshotter = new Snapshotter(engine);
    savedScenes = controller.scenes().stored();
    timed = openFeed(engine);
    engine.health().problem(LOSS_TOPIC, folder.problem());
    try {
      folder.lock();
    } catch (IOException e) {
      fail(e.getMessage());
    }
    thread = engine.health().supervisor().thread("state", this);
  }

  private static CommandFeed openFeed(Engine engine) {
    int lookahead = engine.patch().audio().lookahead();
    return engine
        .scheduler()
        .openFeed(
            batch ->
                batch.isHeld()
                    || ((batch.isFired() || batch.time() > batch.sent() + lookahead)
                        && !batch.rebuilds()));
  }

  public void start() {
    savedAt = System.nanoTime();
    thread.start();
  }

  @Override
  public long step() {
    engine.health().problem(LOSS_TOPIC, folder.problem());
    collectWaiting(engine.time());
    if (isDue() || !savedScenes.equals(controller.scenes().stored())) {
      save();
    } else if (mayHaveShrunk()) {
      measure();
    }
    return Math.min(POLL_NANOS, (long) (seconds * 1e9));
  }

  private boolean isDue() {
    double interval =
        seconds
            * Math.max(1, expectedBytes / fullRateBytes)
            * (engine.openness() > 0 || failing ? 1 : SLOWDOWN_WHILE_CLOSED);
    return System.nanoTime() - savedAt > interval * 1e9;
  }

  @SuppressWarnings("ReferenceEquality") // a patch is never changed, only replaced
  private boolean mayHaveShrunk() {
    return expectedBytes > fullRateBytes
        && engine.patch() != measuredPatch
        && System.nanoTime() - measuredAt > seconds * 1e9;
  }

  /** Scales the expected size by a snapshot that is not written, and so costs the disk nothing. */
  private void measure() {
    measuredAt = System.nanoTime();
    try {
      Snapshotter.Capture capture = snapshotter.capture();
      await(engine, capture)
          .ifPresent(
              snapshot ->
                  expect(
                      (long) ((double) expectedBytes * snapshot.bytes() / measuredBytes),
                      capture.patch(),
                      snapshot));
    } catch (Refusal e) {
      // Saving now reports the cause, and does so without the long wait.
      expectedBytes = 0;
    }
  }

  private void expect(long fileBytes, Patch patch, Snapshot snapshot) {
    measuredBytes = snapshot.bytes();
    expectedBytes = Math.max(fileBytes, measuredBytes / MAX_COMPRESSION);
    measuredPatch = patch;
    measuredAt = System.nanoTime();
  }

  private void collectWaiting(long from) {
    if (timed.isOverrun()) {
      LOG.warn("timed bundles came too fast to be saved, so a restart may lose some");
      timed.close();
      timed = openFeed(engine);
    }
    for (taken = taken == null ? timed.poll() : taken; taken != null; taken = timed.poll()) {
      waiting.add(taken);
    }
    waiting.removeIf(batch -> batch.leftAt(from, batch.time()).isEmpty());
  }

  /** Returns false if the snapshot was interrupted, by a rebuild for instance. */
  private boolean save() {
    Object scenes = controller.scenes().stored();
    try {
      Snapshotter.Capture capture = snapshotter.capture();
      Optional<Snapshot> snapshot = await(engine, capture);
      if (snapshot.isEmpty()) {
        noteInterruption();
        return false;
      }
      write(capture.patch(), snapshot.get());
      engine.health().problem(TOPIC, null);
      failing = false;
    } catch (IOException | Refusal e) {
      fail(e.getMessage());
    }
    interruptedSince = OptionalLong.empty();
    savedScenes = scenes;
    savedAt = System.nanoTime();
    return true;
  }

  private void noteInterruption() {
    long now = System.nanoTime();
    interruptedSince = OptionalLong.of(interruptedSince.orElse(now));
    if (now - interruptedSince.getAsLong() > INTERRUPTED_NANOS) {
      fail("its shapes change too often for a snapshot");
    }
  }

  private void fail(@Nullable String why) {
    failing = true;
    engine.health().problem(TOPIC, "the state is not being saved, and the piece plays on: " + why);
  }

  static Optional<Snapshot> await(Engine engine, Snapshotter.Capture capture) {
    long timeout =
        CAPTURE_TIMEOUT_NANOS
            + 1_000_000_000L * (capture.time() - engine.time()) / capture.patch().audio().rate();
    for (long began = System.nanoTime();
        !capture.isDone() && System.nanoTime() - began < timeout; ) {
      LockSupport.parkNanos(10_000_000);
    }
    return capture.snapshot();
  }

  private void write(Patch patch, Snapshot snapshot) throws IOException {
    collectWaiting(snapshot.time());
    // A rebuild that is yet to come is not saved, but what an earlier one left waiting is.
    List<CommandBatch> forPatch =
        waiting.stream()
            .filter(batch -> !batch.rebuilds() || batch.time() < snapshot.time())
            .toList();
    long written =
        folder.write(
            SavedState.of(calendar.get(), patch, controller.scenes(), forPatch, snapshot),
            patch.omissions().causes().isEmpty());
    expect(written, patch, snapshot);
  }

  @Override
  public void finish() {
    for (int attempts = 0; attempts < 3 && !save(); attempts++) {
      LockSupport.parkNanos(POLL_NANOS);
    }
    timed.close();
  }

  /** Saves a last time, so the engine must still be playing. */
  @Override
  public void close() {
    thread.close(20_000);
  }
}
