package cellophone.control;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;

/** A scene that a transaction recalls, and those of its values that no longer fit the patch. */
final class SceneRecall {
  private static final int MAX_NAMED = 3;

  private final String name;
  private final List<String> skipped = new ArrayList<>();

  SceneRecall(String name) {
    this.name = name;
  }

  String name() {
    return name;
  }

  void skip(String address, String why) {
    skipped.add(address + " (" + why + ")");
  }

  /** Says what was left out; empty if the scene was recalled whole. */
  Optional<String> shortfall() {
    if (skipped.isEmpty()) {
      return Optional.empty();
    }
    int named = Math.min(MAX_NAMED, skipped.size());
    return Optional.of(
        "the scene '%s' was recalled without what no longer fits the patch: %s%s"
            .formatted(
                name,
                String.join(", ", skipped.subList(0, named)),
                skipped.size() > named ? ", and " + (skipped.size() - named) + " more" : ""));
  }
}
