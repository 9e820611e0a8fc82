package cellophone.engine;

import cellophone.api.Clock;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Runs the modules of one graph over a stretch of a block: those without audio in order of time and
 * then of the graph, and after them those with audio, in the order of the graph.
 */
final class GraphRunner {
  private static final int RANK_BITS = 20;

  private final Node[] nodes;
  private final int block;

  /** A binary heap of ticks. Each is the sample within the stretch, and below that the rank. */
  private final long[] heap;

  // By rank: whether a node has a tick in the heap, and where.
  private final boolean[] queued;
  private final int[] place;
  private int size;
  private long from;
  private long to;
  private long now;

  /** The nodes are in an order in which each comes after its sources. */
  GraphRunner(List<Node> ordered, int block) {
    nodes = ordered.toArray(Node[]::new);
    this.block = block;
    heap = new long[nodes.length];
    queued = new boolean[nodes.length];
    place = new int[nodes.length];
  }

  /** Makes the nodes its own. */
  void adopt() {
    for (int rank = 0; rank < nodes.length; rank++) {
      nodes[rank].join(this, rank);
    }
  }

  /** Returns false if a full ring stopped it. Called again, it goes on where it was. */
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
      int at = queued[node.rank] ? place[node.rank] : size++;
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
    place[rank(tick)] = at;
  }

  private static int rank(long tick) {
    return (int) tick & ((1 << RANK_BITS) - 1);
  }

  /**
   * Before each block of a stage: lets the modules rest, or go on, and restarts those that failed.
   */
  void beforeBlock(long now, boolean resting) {
    for (Node node : nodes) {
      node.beforeBlock(now, resting);
    }
  }

  /** Lets no module wake by itself before that sample. */
  void skipUntil(long until) {
    for (Node node : nodes) {
      node.skipUntil(until);
    }
  }

  /** Starts all modules over, but for one. */
  void restartAllBut(@Nullable Node spared) {
    for (Node node : nodes) {
      if (!node.equals(spared)) {
        node.startOver();
      }
    }
  }
}
