package cellophone.patch;

import cellophone.api.Literal;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashSet;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Set;

/**
 * Finds the scenes whose edits may break a patch. Trying an edit links the whole graph anew, so
 * scenes that only change what numbers follow are tried many at a time: one follower cannot mend
 * another's mistake.
 */
final class SceneEdits {
  /** Scenes that edit different numbers. */
  private record Batch(List<List<PatchSource.Edit>> scenes, Set<String> addresses) {}

  private SceneEdits() {}

  /**
   * The edits of each scene that changes a shape, or that is in a batch with a mistake, in the
   * patch's order.
   */
  static List<List<PatchSource.Edit>> toTryAlone(Patch patch) {
    List<List<PatchSource.Edit>> scenes = new ArrayList<>();
    List<Batch> batches = new ArrayList<>();
    for (Scene scene : patch.automation().scenes().values()) {
      List<PatchSource.Edit> edits = scene.edits(patch);
      scenes.add(edits);
      if (edits.stream().allMatch(edit -> isFollower(patch, edit))) {
        addToABatch(batches, edits);
      }
    }
    Set<List<PatchSource.Edit>> sound = Collections.newSetFromMap(new IdentityHashMap<>());
    batches.stream()
        .filter(batch -> fits(patch, batch))
        .forEach(batch -> sound.addAll(batch.scenes));
    scenes.removeIf(sound::contains);
    return scenes;
  }

  /** In a group or a voice, what a number follows may change how that is built. */
  private static boolean isFollower(Patch patch, PatchSource.Edit edit) {
    ModulePlan module = patch.module(edit.module());
    return edit.value() instanceof Literal.Fields
        && !(module.type() instanceof GroupType)
        && module.parameter(edit.key()).orElse(null) instanceof Parameter.Numeric numeric
        && !numeric.isNested();
  }

  private static void addToABatch(List<Batch> batches, List<PatchSource.Edit> edits) {
    List<String> addresses = edits.stream().map(PatchSource.Edit::address).toList();
    Batch batch =
        batches.stream()
            .filter(each -> addresses.stream().noneMatch(each.addresses::contains))
            .findFirst()
            .orElse(null);
    if (batch == null) {
      batch = new Batch(new ArrayList<>(), new HashSet<>());
      batches.add(batch);
    }
    batch.scenes.add(edits);
    batch.addresses.addAll(addresses);
  }

  private static boolean fits(Patch patch, Batch batch) {
    try {
      Patch unused = patch.edit(batch.scenes.stream().flatMap(List::stream).toList());
      return true;
    } catch (BadPatch namedWhenTriedAlone) {
      return false;
    }
  }
}
