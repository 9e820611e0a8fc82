package cellophone.stream;

import static java.util.Objects.requireNonNull;
import static java.util.stream.Collectors.groupingBy;

import cellophone.api.Audio;
import cellophone.api.Frame;
import cellophone.api.Notes;
import cellophone.api.Shape;
import cellophone.engine.Health;
import cellophone.engine.Tap;
import cellophone.patch.AudioSettings;
import cellophone.patch.TempoModule;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * The one tap that serves all viewers of a port, until the port is rebuilt. The stage calls {@link
 * #onFrame} and {@link #onBlockEnd}; {@link TappedPort} calls the rest under its lock.
 */
final class StreamTap implements Tap {
  /**
   * A frame up to this size is copied whole, once for all styles. A whole copy of a larger grid
   * would cost the stage more time and memory than the cells that are wanted, so the stage samples
   * it, once for each distinct region.
   */
  private static final long LARGEST_WHOLE_COPY = 1 << 20;

  private record PacerKey(Region region, double interval) {}

  private final Shape<?> source;
  private final AudioSettings audio;
  private final Health health;
  private final Runnable wakeReader;
  private final Consumer<StreamTap> retirement;

  // These outlive a change of styles, so that one viewer's arrival disturbs no other's frames.
  private Map<PacerKey, Pacer> pacers = Map.of();
  private Map<StreamBuffer, Converter> converters = Map.of();

  /** The sets of rings that may still hold copies, oldest first. */
  private final Deque<CopyRing[]> undrained = new ArrayDeque<>();

  /** The newest set of rings, until the stage takes it. */
  private final AtomicReference<CopyRing @Nullable []> offered = new AtomicReference<>();

  /** The set that the stage writes to. */
  private CopyRing[] rings = {};

  private volatile boolean started;

  StreamTap(
      Shape<?> source,
      AudioSettings audio,
      Health health,
      Runnable wakeReader,
      Consumer<StreamTap> retirement) {
    this.source = source;
    this.audio = audio;
    this.health = health;
    this.wakeReader = wakeReader;
    this.retirement = retirement;
  }

  /** The heap that the rings take for those samplings of a port. */
  static long bytes(Shape<?> source, Collection<Sampling> samplings, AudioSettings audio) {
    long bytes = 0;
    for (Map.Entry<Region, List<Sampling>> ring : byRegion(source, samplings).entrySet()) {
      Region region = ring.getKey();
      bytes +=
          CopyRing.size(source, region, ring.getValue(), audio)
              * Sampling.frameBytes(region.shape());
    }
    return bytes;
  }

  /** Groups samplings by what the stage copies for them. */
  private static Map<Region, List<Sampling>> byRegion(
      Shape<?> source, Collection<Sampling> samplings) {
    boolean large = source.bytes() > LARGEST_WHOLE_COPY;
    return samplings.stream()
        .collect(groupingBy(each -> large ? each.region(source) : Region.whole(source)));
  }

  /** Has the stage feed those buffers, and no others, from its next frame on. */
  void serve(Map<Sampling, StreamBuffer> buffers) {
    Map<PacerKey, Pacer> nextPacers = new HashMap<>();
    Map<StreamBuffer, Converter> nextConverters = new HashMap<>();
    List<CopyRing> nextRings = new ArrayList<>();
    for (Map.Entry<Region, List<Sampling>> ring : byRegion(source, buffers.keySet()).entrySet()) {
      Region region = ring.getKey();
      List<Converter> served = new ArrayList<>();
      boolean pictureWanted = false;
      for (Sampling sampling : ring.getValue()) {
        StreamBuffer buffer = requireNonNull(buffers.get(sampling));
        PacerKey key = new PacerKey(region, interval(sampling));
        Pacer pacer =
            nextPacers.computeIfAbsent(key, k -> pacers.getOrDefault(k, new Pacer(k.interval)));
        Converter converter =
            converters.containsKey(buffer)
                ? converters.get(buffer)
                : new Converter(buffer, pacer, source, region, audio);
        nextConverters.put(buffer, converter);
        served.add(converter);
        // A new pacer asks for the current frame by itself.
        pictureWanted |= hasStillFrames() && buffer.isEmpty() && pacers.containsKey(key);
      }
      int size = CopyRing.size(source, region, ring.getValue(), audio);
      nextRings.add(new CopyRing(region, size, served, pictureWanted, health, wakeReader));
    }
    pacers = nextPacers;
    converters = nextConverters;
    CopyRing[] next = nextRings.toArray(CopyRing[]::new);
    if (offered.getAndSet(next) != null) {
      undrained.removeLast();
    }
    undrained.add(next);
  }

  private double interval(Sampling sampling) {
    return source.kind() == Notes.class || TempoModule.isBeat(source)
        ? 0
        : audio.rate() / sampling.rate(source, audio);
  }

  /** Whether a frame stays true until the next one comes. */
  private boolean hasStillFrames() {
    return source.kind() != Notes.class
        && source.kind() != Audio.class
        && !TempoModule.isBeat(source);
  }

  /** Whether the port has published a frame. */
  boolean hasStarted() {
    return started;
  }

  /** Passes the waiting copies on, in order, and returns how many there were. */
  int drain() {
    int copies = 0;
    // Decided before draining: a set gets no more copies once the stage has taken the next.
    int finished = undrained.size() - (offered.get() == null ? 1 : 2);
    for (; finished > 0; finished--) {
      copies += drain(undrained.getFirst());
      undrained.removeFirst();
    }
    return copies + drain(undrained.getFirst());
  }

  private static int drain(CopyRing[] set) {
    int copies = 0;
    for (CopyRing ring : set) {
      copies += ring.drain();
    }
    return copies;
  }

  @Override
  public void onFrame(Frame frame) {
    for (CopyRing ring : currentRings()) {
      ring.onFrame(frame);
    }
  }

  @Override
  public void onBlockEnd(Frame newest, long now) {
    for (CopyRing ring : currentRings()) {
      ring.onBlockEnd(newest, now);
    }
  }

  private CopyRing[] currentRings() {
    CopyRing[] next = offered.get() == null ? null : offered.getAndSet(null);
    if (next != null) {
      rings = next;
      started = true;
    }
    return rings;
  }

  @Override
  public void onRetired() {
    retirement.accept(this);
  }
}
