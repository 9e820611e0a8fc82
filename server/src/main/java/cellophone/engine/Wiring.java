package cellophone.engine;

import static java.util.Objects.requireNonNull;

import cellophone.patch.Follow;
import cellophone.patch.ModulePlan;
import cellophone.patch.PortRef;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * The nodes of a patch or of one voice, with the rings and readers that connect them.
 *
 * @param nodes by canonical name, each after its sources
 */
record Wiring(
    Map<String, ModulePlan> plans,
    Map<String, Node> nodes,
    Map<Outlet<?>, FrameRing<?>> rings,
    Map<Connection, RingReader<?>> readers,
    Map<LiveNumber, Follower> followers) {

  static final Wiring EMPTY = new Wiring(Map.of(), Map.of(), Map.of(), Map.of(), Map.of());

  /**
   * Identifies a connection for frames. It is equal across a rebuild that keeps both its ends.
   *
   * @param input the name of the input, or of the parameter that follows
   */
  record Connection(FrameOutlet<?> from, Node reader, String input, @Nullable Follow follow) {
    /**
     * Whether it leads to a follower or a formula, either of which may have several frames unread.
     */
    boolean takesBatches() {
      return follow != null || reader.setup().inlets.get(input) instanceof NewestInlet;
    }
  }

  ModulePlan plan(String key) {
    return requireNonNull(plans.get(key), key);
  }

  Node node(String key) {
    return requireNonNull(nodes.get(key), key);
  }

  boolean contains(Node node) {
    return node.equals(nodes.get(node.plan().key()));
  }

  /**
   * The plan of the module that a node of the next wiring takes its values from: the one with the
   * same name, type and stage. Null if there is none.
   */
  @Nullable ModulePlan predecessorOf(Node next) {
    Node node = nodes.get(next.plan().key());
    return node != null && node.type().equals(next.type()) && node.isAudio() == next.isAudio()
        ? plan(next.plan().key())
        : null;
  }

  @Nullable Outlet<?> outlet(PortRef port) {
    Node node = nodes.get(port.module());
    return node == null ? null : node.setup().outlets.get(port.port());
  }

  /** The outputs that feed an audio input. */
  List<AudioOutlet> audioSources(ModulePlan.Input input) {
    return input.sources().stream()
        .map(each -> (AudioOutlet) requireNonNull(outlet(each)))
        .toList();
  }

  /** The nodes whose sound a node reads; none if it is not in this wiring. */
  List<Node> audioSources(Node node) {
    return !contains(node)
        ? List.of()
        : plan(node.plan().key()).expandedInputs().stream()
            .filter(input -> node.setup().inlets.get(input.name()) instanceof AudioInlet)
            .flatMap(input -> audioSources(input).stream())
            .map(AudioOutlet::node)
            .toList();
  }
}
