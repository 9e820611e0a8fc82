package cellophone.engine;

import cellophone.patch.ModulePlan;
import cellophone.patch.Patch;
import cellophone.patch.PortRef;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** A patch as it has been built: its nodes and the connections between them. */
record Graph(Patch patch, Wiring wiring) {
  /** The graph before the first build. */
  static Graph empty(Patch patch) {
    return new Graph(patch, Wiring.EMPTY);
  }

  Map<String, Node> nodes() {
    return wiring.nodes();
  }

  Node node(String key) {
    return wiring.node(key);
  }

  ModulePlan plan(String key) {
    return wiring.plan(key);
  }

  @Nullable Outlet<?> outlet(PortRef port) {
    return wiring.outlet(port);
  }
}
