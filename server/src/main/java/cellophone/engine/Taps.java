package cellophone.engine;

import cellophone.api.Shape;
import cellophone.patch.PortRef;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;

/** Keeps taps on ports, by name, through rebuilds. */
public final class Taps {
  /** A standing wish to see one port. */
  public final class Handle implements AutoCloseable {
    private final PortRef source;
    private final Function<Shape<?>, Tap> maker;
    private final Map<Outlet<?>, Tap> placed = new HashMap<>();

    private Handle(PortRef source, Function<Shape<?>, Tap> maker) {
      this.source = source;
      this.maker = maker;
    }

    private void place() {
      List<Outlet<?>> outlets = new ArrayList<>();
      for (Graph graph : graphs) {
        Outlet<?> outlet = graph.outlet(source);
        if (outlet != null) {
          outlets.add(outlet);
          if (!placed.containsKey(outlet)) {
            Tap tap = maker.apply(outlet.shape());
            placed.put(outlet, tap);
            outlet.add(tap);
          }
        }
      }
      placed.keySet().retainAll(outlets);
    }

    @Override
    public void close() {
      synchronized (Taps.this) {
        watches.remove(this);
        placed.forEach(Outlet::remove);
        placed.clear();
      }
    }
  }

  private final Set<Handle> watches = new LinkedHashSet<>();

  /** The one that plays and, during a swap, the next. */
  private List<Graph> graphs = List.of();

  Taps() {}

  /** The maker is called now, and again whenever the port is rebuilt; never by a stage. */
  public synchronized Handle attach(PortRef source, Function<Shape<?>, Tap> maker) {
    Handle watch = new Handle(source, maker);
    watch.place();
    watches.add(watch);
    return watch;
  }

  synchronized void setGraphs(List<Graph> current) {
    graphs = current;
    watches.forEach(Handle::place);
  }
}
