package cellophone.engine;

import cellophone.api.Clock;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Runs the modules of a stage or a voice over part of a block. Those without audio come first,
 * ordered by time and then by the graph. Those with audio follow, in the graph's order.
 */
final class GraphRunner {
  private static final int RANK_BITS = 20;

  private final Node[] nodes;
  private final int block;

  /**
   * A binary min-heap of ticks. The high bits are the offset in samples, and the low bits the
   * node's rank.
   */
  private final long[] heap;

  // By rank: whether a node has a tick in the heap, and at which index.
  private final boolean[] queued;
  private final int[] heapIndex;
  private int size;
  private long from;
  private long to;
  private long now;

  /**
   * @param ordered the nodes, each after its sources
   */
  GraphRunner(List<Node> ordered, int block) {
    nodes = ordered.toArray(Node[]::new);
    this.block = block;
    heap = new long[nodes.length];
    queued = new boolean[nodes.length];
    heapIndex = new int[nodes.length];
  }

  /** Makes the nodes schedule their ticks on this runner. */
  void adopt() {
    for (int rank = 0; rank < nodes.length; rank++) {
      nodes[rank].join(this, rank);
    }
  }

  /** Returns false if a full ring stopped it. A further call continues where it stopped. */
  boolean run(long start, long end) {
    from = start;
    to = end;
    now = Math.max(now, start);
    for (Node node : nodes) {
      schedule(node);
    }
    while (size > 0) {
      Node node = nodes[rank(heap[0])];
      now = from + (heap[0] >> RANK_BITS);
      removeFirst();
      if (!node.step(now)) {
        return false;
      }
      schedule(node);
    }
    for (Node node : nodes) {
      if (node.isAudio()) {
        node.play(start, end);
      }
    }
    for (int i = 0; end % block == 0 && i < nodes.length; i++) {
      nodes[i].endBlock(end);
    }
    return true;
  }

  /** Queues the node's next tick, or brings it forward. */
  void schedule(Node node) {
    long due = node.isAudio() ? Clock.NEVER : Math.max(now, node.due());
    if (due < to) {
      int at = queued[node.rank] ? heapIndex[node.rank] : size++;
      queued[node.rank] = true;
      long tick = (due - from) << RANK_BITS | node.rank;
      for (; at > 0 && heap[(at - 1) / 2] > tick; at = (at - 1) / 2) {
        put(at, heap[(at - 1) / 2]);
      }
      put(at, tick);
    }
  }

  private void removeFirst() {
    queued[rank(heap[0])] = false;
    long tick = heap[--size];
    int at = 0;
    for (int child = 1; child < size; child = 2 * at + 1) {
      child += child + 1 < size && heap[child + 1] < heap[child] ? 1 : 0;
      if (heap[child] > tick) {
        break;
      }
      put(at, heap[child]);
      at = child;
    }
    put(at, tick);
  }

  private void put(int at, long tick) {
    heap[at] = tick;
    heapIndex[rank(tick)] = at;
  }

  private static int rank(long tick) {
    return (int) tick & ((1 << RANK_BITS) - 1);
  }

  /**
   * Pauses or resumes the modules, and restarts those that failed. Called before each block of a
   * stage.
   */
  void beforeBlock(long now, boolean closed) {
    for (Node node : nodes) {
      node.beforeBlock(now, closed);
    }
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
