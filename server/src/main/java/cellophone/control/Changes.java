package cellophone.control;

import cellophone.patch.Parameter;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** Finds the parameters that have changed, by whatever cause, since it last looked. */
public final class Changes {
  private final Desk desk;
  private final Map<String, @Nullable Object> seen = new HashMap<>();

  public Changes(Desk desk) {
    this.desk = desk;
  }

  /** The first time, that is all of them. */
  public List<Tree.Leaf> poll() {
    List<Tree.Leaf> changed = new ArrayList<>();
    Tree tree = desk.tree();
    seen.keySet().removeIf(key -> tree.leaf(key) == null);
    for (Tree.Leaf leaf : tree.leaves()) {
      if (leaf.parameter() instanceof Parameter.Valued) {
        Object value = desk.value(leaf);
        boolean fresh = !seen.containsKey(leaf.key());
        Object before = seen.put(leaf.key(), value);
        if (fresh || !Objects.deepEquals(before, value)) {
          changed.add(leaf);
        }
      }
    }
    return changed;
  }
}
