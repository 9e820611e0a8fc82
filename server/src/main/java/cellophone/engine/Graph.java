package cellophone.engine;

import static java.util.Objects.requireNonNull;

import cellophone.patch.Follow;
import cellophone.patch.ModulePlan;
import cellophone.patch.Patch;
import cellophone.patch.PortRef;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * The running modules of a patch, and what joins them.
 *
 * @param nodes by canonical name, each after its sources
 */
record Graph(
    Patch patch,
    Map<String, Node> nodes,
    Map<Outlet<?>, FrameRing<?>> rings,
    Map<Graph.Connection, RingReader<?>> readers,
    Map<LiveNumber, Follower> followers) {

  /** One connection. It stays the same for as long as both its ends do. */
  record Connection(Outlet<?> from, Node reader, String input, @Nullable Follow follow) {}

  /** Nothing built yet. */
  static Graph empty(Patch patch) {
    return new Graph(patch, Map.of(), Map.of(), Map.of(), Map.of());
  }

  Map<String, ModulePlan> plans() {
    return patch.placement().modules();
  }

  ModulePlan plan(String key) {
    return requireNonNull(plans().get(key), key);
  }

  Node node(String key) {
    return requireNonNull(nodes.get(key), key);
  }

  @Nullable Outlet<?> outlet(PortRef source) {
    Node node = nodes.get(source.module());
    return node == null ? null : node.setup().outlets.get(source.port());
  }

  /** What feeds one audio input. */
  List<AudioOutlet> audioSources(ModulePlan.Input input) {
    return input.sources().stream()
        .map(each -> (AudioOutlet) requireNonNull(outlet(each)))
        .toList();
  }
}
