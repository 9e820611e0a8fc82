package cellophone.engine;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Finds the independent branches of the audio stage. Two modules that touch the same data are
 * linked, and keep the order that they have on one thread, whichever of them reads. So a follower
 * that runs before its source still sees that source's frames a block later.
 */
final class BranchPlanner {
  /** Deeper branches are run layer by layer. */
  private static final int MAX_DEPTH = 4;

  private final List<Node> ordered;
  private final SharedAudio shared;
  private final Map<Node, Integer> ranks = new HashMap<>();

  /** For each rank, the ranks that it is linked with. */
  private final List<List<Integer>> links = new ArrayList<>();

  private BranchPlanner(List<Node> ordered, SharedAudio shared) {
    this.ordered = ordered;
    this.shared = shared;
    for (Node node : ordered) {
      ranks.put(node, links.size());
      links.add(new ArrayList<>());
    }
  }

  /**
   * @param ordered the modules with audio, in the order of one thread
   * @param wirings all that connect them; during a crossfade, the old and the new
   */
  static Branch plan(List<Node> ordered, List<Wiring> wirings, SharedAudio shared) {
    if (!shared.isOn()) {
      return new Branch.Series(ordered);
    }
    BranchPlanner planner = new BranchPlanner(ordered, shared);
    wirings.forEach(planner::linkConnected);
    planner.linkForeignCode();
    BitSet all = new BitSet();
    all.set(0, ordered.size());
    return planner.arrange(all, 0);
  }

  private void linkConnected(Wiring wiring) {
    for (Node node : ordered) {
      wiring.audioSources(node).forEach(source -> link(source, node));
      // One listener taps both a module and its successor.
      link(node, wiring.nodes().get(node.plan().key()));
    }
    wiring.readers().keySet().forEach(each -> link(each.from().node(), each.reader()));
  }

  /** Its modules may share static fields, which was safe when they were written. */
  private void linkForeignCode() {
    List<Node> foreign = ordered.stream().filter(node -> node.plan().runsForeignCode()).toList();
    for (int i = 1; i < foreign.size(); i++) {
      link(foreign.get(i - 1), foreign.get(i));
    }
  }

  private void link(Node one, @Nullable Node other) {
    Integer first = ranks.get(one);
    Integer second = ranks.get(other);
    if (first != null && second != null && !first.equals(second)) {
      links.get(first).add(second);
      links.get(second).add(first);
    }
  }

  /**
   * Takes modules off the start or the end, whichever has fewer, until the rest falls apart into
   * branches. So the mixes at the end and a common source at the start do not tie those together.
   */
  private Branch arrange(BitSet left, int depth) {
    List<Branch> head = new ArrayList<>();
    Deque<Branch> tail = new ArrayDeque<>();
    while (!left.isEmpty()) {
      List<BitSet> parts = depth < MAX_DEPTH ? connectedParts(left) : List.of();
      if (parts.size() > 1) {
        head.add(parallel(parts.stream().map(part -> arrange(part, depth + 1))));
        break;
      }
      BitSet first = ends(left, true);
      BitSet last = ends(left, false);
      if (first.cardinality() < last.cardinality()) {
        head.add(parallel(first.stream().mapToObj(ordered::get)));
        left.andNot(first);
      } else {
        tail.push(parallel(last.stream().mapToObj(ordered::get)));
        left.andNot(last);
      }
    }
    head.addAll(tail);
    return head.size() == 1 ? head.get(0) : new Branch.Series(head);
  }

  private Branch parallel(Stream<? extends Branch> parts) {
    List<? extends Branch> all = parts.toList();
    return all.size() == 1 ? all.get(0) : new Branch.Parallel(all, shared);
  }

  /** Those of the modules that are linked with none that is earlier, or with none that is later. */
  private BitSet ends(BitSet modules, boolean atStart) {
    BitSet ends = (BitSet) modules.clone();
    for (int rank = modules.nextSetBit(0); rank >= 0; rank = modules.nextSetBit(rank + 1)) {
      for (int other : links.get(rank)) {
        if (modules.get(other) && (other < rank) == atStart) {
          ends.clear(rank);
          break;
        }
      }
    }
    return ends;
  }

  private List<BitSet> connectedParts(BitSet modules) {
    List<BitSet> parts = new ArrayList<>();
    BitSet unseen = (BitSet) modules.clone();
    Deque<Integer> open = new ArrayDeque<>();
    for (int root = unseen.nextSetBit(0); root >= 0; root = unseen.nextSetBit(root)) {
      BitSet part = new BitSet();
      unseen.clear(root);
      for (open.push(root); !open.isEmpty(); ) {
        int rank = open.pop();
        part.set(rank);
        for (Integer other : links.get(rank)) {
          if (unseen.get(other)) {
            unseen.clear(other);
            open.push(other);
          }
        }
      }
      parts.add(part);
    }
    return parts;
  }
}
