package cellophone.stream;

import cellophone.api.Frame;
import cellophone.api.Shape;
import cellophone.engine.Engine;
import cellophone.engine.Tap;
import cellophone.engine.Taps;
import cellophone.patch.PortRef;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** The buffers of one port, and the succession of taps that feeds them through rebuilds. */
final class TappedPort {
  private final Engine engine;
  private final Class<? extends Frame> kind;
  private final Runnable wakeReader;
  private final Taps.Handle handle;

  /** Oldest first. There is more than one only during a rebuild. */
  private final List<StreamTap> taps = new ArrayList<>();

  private Map<Sampling, StreamBuffer> buffers = Map.of();

  /** While the port has another kind of frame, or does not exist, the buffers get nothing. */
  TappedPort(Engine engine, PortRef port, Class<? extends Frame> kind, Runnable wakeReader) {
    this.engine = engine;
    this.kind = kind;
    this.wakeReader = wakeReader;
    handle = engine.taps().attach(port, this::newTap);
  }

  private synchronized Tap newTap(Shape<?> shape) {
    if (shape.kind() != kind) {
      return frame -> {};
    }
    StreamTap tap =
        new StreamTap(shape, engine.patch().audio(), engine.health(), wakeReader, this::retire);
    tap.serve(buffers);
    taps.add(tap);
    return tap;
  }

  private synchronized void retire(StreamTap tap) {
    drain();
    taps.remove(tap);
  }

  /** The buffer for that sampling, which is made if there is none. */
  synchronized StreamBuffer buffer(Sampling sampling) {
    StreamBuffer buffer = buffers.get(sampling);
    if (buffer == null) {
      buffer = new StreamBuffer(sampling, engine.health());
      Map<Sampling, StreamBuffer> more = new HashMap<>(buffers);
      more.put(sampling, buffer);
      serve(more);
    }
    return buffer;
  }

  /** Drops the buffers that have no viewer, and returns whether that leaves none. */
  synchronized boolean dropUnviewed() {
    Map<Sampling, StreamBuffer> viewed = new HashMap<>(buffers);
    if (viewed.values().removeIf(buffer -> !buffer.hasViewers())) {
      serve(viewed);
    }
    return viewed.isEmpty();
  }

  private void serve(Map<Sampling, StreamBuffer> next) {
    taps.forEach(tap -> tap.serve(next));
    buffers = next;
  }

  /** Moves the stage's copies into the buffers, and returns how many there were. */
  synchronized int drain() {
    // Decided before draining, so that an old tap's last frames come before a new tap's first.
    int newest = taps.size() - 1;
    while (newest >= 0 && !taps.get(newest).hasStarted()) {
      newest--;
    }
    int copies = 0;
    for (; newest > 0; newest--) {
      copies += taps.get(0).drain();
      taps.remove(0).serve(Map.of());
    }
    return newest < 0 ? 0 : copies + taps.get(0).drain();
  }

  /** Not synchronized: {@link Taps} calls {@link #newTap} while it holds its own lock. */
  void detach() {
    handle.close();
  }
}
