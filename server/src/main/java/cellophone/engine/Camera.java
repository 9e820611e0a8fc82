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
 * Takes snapshots. The stages only copy into memory that is ready, and outside the heap. For one
 * thread.
 */
public final class Camera {
  /** A snapshot that is being taken. */
  public static final class Exposure {
    private final Patch patch;
    private final long time;
    private final List<Keepsakes> halves;
    private final CountDownLatch left = new CountDownLatch(2);
    private volatile boolean spoilt;

    private Exposure(Patch patch, long time, List<Keepsakes> halves) {
      this.patch = patch;
      this.time = time;
      this.halves = halves;
    }

    public Patch patch() {
      return patch;
    }

    public long time() {
      return time;
    }

    public boolean isOver() {
      return left.getCount() == 0;
    }

    /**
     * Good until the camera's next exposure. Empty if it is not over, or if a rebuild came in
     * between.
     */
    public Optional<Snapshot> snapshot() {
      if (spoilt || !isOver()) {
        return Optional.empty();
      }
      SortedMap<String, ByteBuffer> parts = new TreeMap<>();
      halves.forEach(half -> half.collect(parts));
      return Optional.of(new Snapshot(time, parts));
    }
  }

  private final Engine engine;
  private ByteBuffer film = ByteBuffer.allocate(0);
  private @Nullable Exposure last;

  public Camera(Engine engine) {
    this.engine = engine;
  }

  /** At the first block that the control stage is sure not to have reached. */
  public Exposure expose() throws Refusal {
    return expose(0);
  }

  /** At the start of the block at that sample; or, for 0, as soon as it can. */
  public Exposure expose(long sample) throws Refusal {
    if (last != null && !last.isOver()) {
      throw new Refusal("the snapshot before has not been taken yet");
    }
    Graph graph = engine.graphs().playing();
    Keepsakes control = Keepsakes.of(graph, engine.stage(false));
    Keepsakes audio = Keepsakes.of(graph, engine.stage(true));
    load(control.bytes() + audio.bytes());
    control.lay(film.clear());
    audio.lay(film);
    AudioSettings settings = graph.patch().audio();
    long time =
        sample > 0
            ? sample
            : engine.time()
                + settings.lookahead()
                + (settings.buffer() / settings.block() + 2L) * settings.block();
    Exposure exposure = new Exposure(graph.patch(), time, List.of(control, audio));
    for (Keepsakes half : exposure.halves) {
      engine
          .intake()
          .visit(
              half.equals(audio),
              time,
              (stage, now) -> {
                if (now == time && stage.plays(graph)) {
                  half.save();
                } else {
                  exposure.spoilt = true;
                }
                exposure.left.countDown();
                return true;
              });
    }
    last = exposure;
    return exposure;
  }

  private void load(long bytes) throws Refusal {
    try {
      film =
          film.capacity() >= bytes
              ? film
              : ByteBuffer.allocateDirect(Math.toIntExact(bytes + bytes / 8));
    } catch (OutOfMemoryError | ArithmeticException e) {
      throw new Refusal("there is no memory for a snapshot of " + (bytes >> 20) + " MB");
    }
  }
}
