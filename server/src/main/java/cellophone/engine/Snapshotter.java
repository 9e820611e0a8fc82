package cellophone.engine;

import cellophone.patch.AudioSettings;
import cellophone.patch.Patch;
import java.nio.ByteBuffer;
import java.util.List;
import java.util.Optional;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.concurrent.CountDownLatch;
import org.jspecify.annotations.Nullable;

/**
 * Takes snapshots of a playing engine. The stages only copy into an off-heap buffer that is
 * allocated beforehand. Not thread-safe.
 */
public final class Snapshotter {
  /** A snapshot that has been requested. It is done once both stages have reached its time. */
  public static final class Capture {
    private final Patch patch;
    private final long time;
    private final List<SnapshotLayout> layouts;
    private final CountDownLatch stagesLeft = new CountDownLatch(2);
    private volatile boolean invalid;

    private Capture(Patch patch, long time, List<SnapshotLayout> layouts) {
      this.patch = patch;
      this.time = time;
      this.layouts = layouts;
    }

    public Patch patch() {
      return patch;
    }

    public long time() {
      return time;
    }

    public boolean isDone() {
      return stagesLeft.getCount() == 0;
    }

    /**
     * The result, which is valid until the next capture reuses the buffer. Empty if the capture is
     * not done, or if a rebuild came between the request and its time.
     */
    public Optional<Snapshot> snapshot() {
      if (invalid || !isDone()) {
        return Optional.empty();
      }
      SortedMap<String, ByteBuffer> parts = new TreeMap<>();
      layouts.forEach(layout -> layout.collect(parts));
      return Optional.of(new Snapshot(time, parts));
    }
  }

  private final Engine engine;
  private ByteBuffer buffer = ByteBuffer.allocate(0);
  private @Nullable Capture last;

  public Snapshotter(Engine engine) {
    this.engine = engine;
  }

  /** Requests a snapshot at the first block that the control stage is sure not to have reached. */
  public Capture capture() throws Refusal {
    return capture(0);
  }

  /**
   * Requests a snapshot at the block that starts at {@code sample}; 0 means as soon as possible.
   */
  public Capture capture(long sample) throws Refusal {
    if (last != null && !last.isDone()) {
      throw new Refusal("the snapshot before has not been taken yet");
    }
    Graph graph = engine.swapper().playing();
    SnapshotLayout control = SnapshotLayout.of(graph, engine.stage(false));
    SnapshotLayout audio = SnapshotLayout.of(graph, engine.stage(true));
    reserve(control.bytes() + audio.bytes());
    control.allocate(buffer.clear());
    audio.allocate(buffer);
    AudioSettings settings = graph.patch().audio();
    long time =
        sample > 0
            ? sample
            : engine.time()
                + settings.lookahead()
                + (settings.buffer() / settings.block() + 2L) * settings.block();
    Capture capture = new Capture(graph.patch(), time, List.of(control, audio));
    for (SnapshotLayout layout : capture.layouts) {
      engine
          .scheduler()
          .runOnStage(
              layout.equals(audio),
              time,
              (stage, now) -> {
                if (now == time && stage.plays(graph)) {
                  layout.save();
                } else {
                  capture.invalid = true;
                }
                capture.stagesLeft.countDown();
                return true;
              });
    }
    last = capture;
    return capture;
  }

  private void reserve(long bytes) throws Refusal {
    if (buffer.capacity() >= bytes) {
      return;
    }
    // Let go of the old buffer first, since there may not be room for both.
    last = null;
    buffer = ByteBuffer.allocate(0);
    try {
      buffer = ByteBuffer.allocateDirect(Math.toIntExact(bytes + bytes / 8));
    } catch (OutOfMemoryError | ArithmeticException e) {
      throw new Refusal("there is no memory for a snapshot of " + (bytes >> 20) + " MB");
    }
  }
}
