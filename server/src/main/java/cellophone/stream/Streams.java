package cellophone.stream;

import static java.util.stream.Collectors.groupingBy;

import cellophone.api.Audio;
import cellophone.api.Frame;
import cellophone.api.Notes;
import cellophone.api.Shape;
import cellophone.engine.Engine;
import cellophone.patch.AudioSettings;
import cellophone.patch.PortRef;
import cellophone.patch.StreamStyle;
import cellophone.support.SupervisedThread;
import cellophone.support.ThreadJob;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;

/**
 * Shares the frames of an engine's ports among any number of viewers. A port has one tap, from its
 * first viewer to its last, and the stages wake only this class's thread, so their work does not
 * grow with the number of viewers. Thread-safe.
 */
public final class Streams implements AutoCloseable {
  /** A viewer that is open or wanted, for {@link #bytes}. The shape is the port's. */
  public record Request(PortRef port, Shape<?> shape, StreamStyle style) {}

  private record Key(PortRef port, Class<? extends Frame> kind) {}

  private final Engine engine;
  private final SupervisedThread thread;
  private final Map<Key, TappedPort> ports = new ConcurrentHashMap<>();

  /** Viewers get no frames until {@link #start}, which should come before the engine's start. */
  public Streams(Engine engine) {
    this.engine = engine;
    thread =
        engine
            .health()
            .supervisor()
            .thread(
                "streams",
                () -> {
                  drain();
                  return ThreadJob.UNTIL_WOKEN;
                });
  }

  public void start() {
    thread.start();
  }

  /**
   * Opens a viewer, whose first frame is the port's current one, except for notes. It gets nothing
   * while the port does not exist or has another kind of frame.
   *
   * @param wake is run when the viewer has a new frame; it must not block
   */
  public synchronized Viewer open(
      PortRef port, Class<? extends Frame> kind, StreamStyle style, Runnable wake) {
    Key key = new Key(port, kind);
    TappedPort tapped =
        ports.computeIfAbsent(key, absent -> new TappedPort(engine, port, kind, thread::wake));
    try {
      StreamBuffer buffer = tapped.buffer(Sampling.of(style, kind));
      return new Viewer(buffer, buffer.open(wake, kind != Notes.class), () -> prune(key));
    } finally {
      prune(key);
    }
  }

  private synchronized void prune(Key key) {
    TappedPort tapped = ports.get(key);
    if (tapped != null && tapped.dropUnviewed()) {
      ports.remove(key);
      tapped.detach();
    }
  }

  /** Moves the stages' copies into the buffers, and returns how many there were. */
  int drain() {
    int copies = 0;
    for (TappedPort port : ports.values()) {
      copies += port.drain();
    }
    return copies;
  }

  /**
   * The most heap that those viewers hold together: each port's rings, each style's buffer, and the
   * one frame that each viewer may keep while it is stalled.
   */
  public static long bytes(Collection<Request> requests, AudioSettings audio) {
    long bytes = 0;
    for (List<Request> viewers : requests.stream().collect(groupingBy(Request::port)).values()) {
      Shape<?> source = viewers.get(0).shape();
      Map<Sampling, List<Request>> styles =
          viewers.stream().collect(groupingBy(each -> Sampling.of(each.style, source.kind())));
      bytes += StreamTap.bytes(source, styles.keySet(), audio);
      for (Map.Entry<Sampling, List<Request>> style : styles.entrySet()) {
        Sampling sampling = style.getKey();
        int frames = sampling.capacity(source, audio) + 1 + style.getValue().size();
        bytes += frames * Sampling.frameBytes(sampling.shape(source));
        bytes += source.kind() == Audio.class ? SpectrumMeter.BYTES : 0;
      }
    }
    return bytes;
  }

  @Override
  public void close() {
    thread.close();
  }
}
