package cellophone.engine;

import cellophone.api.Shape;
import cellophone.patch.Patch;
import cellophone.patch.PortRef;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.Function;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Attaches taps to ports by name, and attaches a new one whenever such a port is rebuilt. */
public final class Taps {
  /** Keeps one port tapped until it is closed. */
  public final class Handle implements AutoCloseable {
    private final Function<Patch, @Nullable PortRef> selector;
    private final Function<Shape<?>, Tap> factory;
    private final Map<Outlet<?>, Tap> attached = new HashMap<>();

    private Handle(Function<Patch, @Nullable PortRef> selector, Function<Shape<?>, Tap> factory) {
      this.selector = selector;
      this.factory = factory;
    }

    private @Nullable Outlet<?> outletIn(Graph graph) {
      PortRef port = selector.apply(graph.patch());
      return port == null ? null : graph.outlet(port);
    }

    private void update() {
      List<Outlet<?>> outlets =
          graphs.stream().<Outlet<?>>map(this::outletIn).filter(Objects::nonNull).toList();
      for (Outlet<?> outlet : List.copyOf(attached.keySet())) {
        if (!outlets.contains(outlet)) {
          Tap retired = Objects.requireNonNull(attached.remove(outlet));
          outlet.remove(retired);
          retired.onRetired();
        }
      }
      for (Outlet<?> outlet : outlets) {
        if (!attached.containsKey(outlet)) {
          Tap tap = factory.apply(outlet.shape());
          attached.put(outlet, tap);
          outlet.add(tap);
        }
      }
    }

    /**
     * The tap on the port of the graph that is playing, or null if that graph has no such port. It
     * takes a lock, so a live stage must not call it.
     */
    public @Nullable Tap playing() {
      synchronized (Taps.this) {
        return attached.get(outletIn(playing.get()));
      }
    }

    @Override
    public void close() {
      synchronized (Taps.this) {
        handles.remove(this);
        attached.forEach(Outlet::remove);
        attached.clear();
      }
    }
  }

  private final Supplier<Graph> playing;
  private final Set<Handle> handles = new LinkedHashSet<>();

  /** The graph that is playing and, during a rebuild, the next one. */
  private List<Graph> graphs = List.of();

  Taps(Supplier<Graph> playing) {
    this.playing = playing;
  }

  /**
   * Taps a port, which need not exist yet. The factory is called now and for each rebuild of the
   * port, never on a stage. During a crossfade the old tap and the new one both get frames.
   */
  public Handle attach(PortRef port, Function<Shape<?>, Tap> factory) {
    return attachSelected(patch -> port, factory);
  }

  /** Like {@link #attach}, for whichever port the selector picks from each patch. */
  public synchronized Handle attachSelected(
      Function<Patch, @Nullable PortRef> selector, Function<Shape<?>, Tap> factory) {
    Handle handle = new Handle(selector, factory);
    handle.update();
    handles.add(handle);
    return handle;
  }

  synchronized void setGraphs(List<Graph> current) {
    graphs = current;
    handles.forEach(Handle::update);
  }
}
