package cellophone.engine;

import cellophone.api.Clock;
import cellophone.patch.AlwaysRunning;
import java.util.List;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * Runs the modules of a stage or a voice over part of a block. Those without audio come first,
 * ordered by time and then by the graph. Those with audio follow, in the graph's order.
 */
final class GraphRunner {
  private final Node[] nodes;
  private final Branch withAudio;
  private final Node[] withoutAudio;
  private final int block;
  private final TickQueue ticks;
  private long to;

  // Most blocks visit only these before and after the run. A visit to every node would fetch each
  // from memory once more, or from the cache of the core that plays it.
  private final Node[] alwaysRunning;
  private final Node[] tapped;
  private int tappedCount;
  private volatile boolean tapsChanged;

  /** Whether some node may have to pause, resume or restart, even if the gallery stays as it is. */
  private boolean unsettled;

  private boolean wasClosed;

  /**
   * @param ordered the nodes, each after its sources
   */
  GraphRunner(List<Node> ordered, int block) {
    this(ordered, Branch.Series::new, block);
  }

  /**
   * @param arrangement is given the nodes with audio, in their order
   */
  GraphRunner(List<Node> ordered, Function<List<Node>, Branch> arrangement, int block) {
    nodes = ordered.toArray(Node[]::new);
    withAudio = arrangement.apply(ordered.stream().filter(Node::isAudio).toList());
    withoutAudio = ordered.stream().filter(node -> !node.isAudio()).toArray(Node[]::new);
    alwaysRunning =
        ordered.stream()
            .filter(node -> node.processor() instanceof AlwaysRunning)
            .toArray(Node[]::new);
    tapped = new Node[nodes.length];
    this.block = block;
    ticks = new TickQueue(nodes.length);
  }

  /** Makes the nodes schedule their ticks on this runner. */
  void adopt() {
    for (int rank = 0; rank < nodes.length; rank++) {
      nodes[rank].join(this, rank);
    }
    unsettle();
    onTapped();
  }

  /** Makes the next {@link #beforeBlock} visit every node. */
  void unsettle() {
    unsettled = true;
  }

  /** Called, on any thread, once a node has got a tap. */
  void onTapped() {
    tapsChanged = true;
  }

  /** Returns false if a full ring stopped it. A further call continues where it stopped. */
  boolean run(long start, long end) {
    to = end;
    ticks.begin(start);
    for (Node node : withoutAudio) {
      schedule(node);
    }
    for (int rank = ticks.take(); rank != TickQueue.NONE; rank = ticks.take()) {
      Node node = nodes[rank];
      if (!node.step(ticks.now())) {
        return false;
      }
      schedule(node);
    }
    withAudio.play(start, end);
    if (end % block == 0) {
      endBlock(end);
    }
    return true;
  }

  private void endBlock(long end) {
    if (tapsChanged) {
      tapsChanged = false;
      tappedCount = 0;
      for (Node node : nodes) {
        if (node.outlets().hasTaps()) {
          tapped[tappedCount++] = node;
        }
      }
    }
    for (int i = 0; i < tappedCount; i++) {
      tapped[i].outlets().endBlock(end);
    }
  }

  /** Queues the node's next tick, or brings it forward. */
  void schedule(Node node) {
    long due = node.isAudio() ? Clock.NEVER : Math.max(ticks.now(), node.due());
    if (due < to) {
      ticks.offer(node.rank, due);
    }
  }

  /**
   * Pauses or resumes the modules, and restarts those that failed. Called before each block of a
   * stage.
   */
  void beforeBlock(long now, boolean closed) {
    boolean faulty = false;
    for (Node node : unsettled || closed != wasClosed ? nodes : alwaysRunning) {
      node.beforeBlock(now, closed);
      faulty |= node.recovery().isFaulty();
    }
    unsettled = faulty;
    wasClosed = closed;
  }

  /** Postpones every module's clock tick to at least that sample. */
  void skipUntil(long until) {
    for (Node node : nodes) {
      node.skipUntil(until);
    }
  }

  /** Restarts every module but one. */
  void restartAllBut(@Nullable Node spared) {
    for (Node node : nodes) {
      if (!node.equals(spared)) {
        node.startOver();
      }
    }
  }
}
