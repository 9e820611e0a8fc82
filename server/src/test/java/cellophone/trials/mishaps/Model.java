package cellophone.trials.mishaps;

import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** What the piece must be playing and keeping, worked out from the mishaps alone. */
final class Model {
  final Fact revision = new Fact("the revision of the patch", 1);
  final Fact table = new Fact("the number in the table", 1);
  final Fact live = new Fact("the value that was sent", 0);
  final Fact width = new Fact("the width", MarkedPiece.FIRST_WIDTH);

  /** The mark in each stored scene. */
  final Map<String, Integer> scenes = new LinkedHashMap<>();

  /** The newest revision and table that were written to a file, whether or not they can play. */
  int writtenRevision = 1;

  int writtenTable = 1;
  boolean big;
  boolean open = true;

  /** The generation that {@code steady} has been seen to reach. */
  int generation;

  /** The cells of {@code steady} at each place in its cycle, as they were first seen. */
  final Map<Integer, List<Object>> cycle = new HashMap<>();

  private int savedGeneration;
  private final Set<String> savedScenes = new HashSet<>();

  /** Call it when every fact has been seen, and then been saved. */
  void saved() {
    facts().forEach(Fact::saved);
    savedGeneration = generation;
    savedScenes.addAll(scenes.keySet());
  }

  /** The piece goes on from the disk. What was reported as not being saved may be lost. */
  void resumed() {
    facts().forEach(Fact::resumed);
    generation = savedGeneration;
    scenes.keySet().retainAll(savedScenes);
  }

  /** A machine without a state has begun the piece. Only the scenes must outlast that. */
  void begunAfresh() {
    live.allow(0);
    width.allow(MarkedPiece.FIRST_WIDTH);
    generation = 0;
  }

  private List<Fact> facts() {
    return List.of(revision, table, live, width);
  }
}
