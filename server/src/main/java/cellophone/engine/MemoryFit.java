package cellophone.engine;

import cellophone.patch.BadPatch;
import cellophone.patch.Catalog;
import cellophone.patch.Mistake;
import cellophone.patch.ModulePlan;
import cellophone.patch.Patch;
import java.util.Comparator;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Makes a patch pass the {@link MemoryBudget} by leaving modules out. */
public final class MemoryFit {
  private MemoryFit() {}

  /**
   * Leaves out the largest module until the rest fits. Those that play in {@code running} as they
   * are go last.
   */
  public static Patch of(MemoryBudget budget, Patch whole, @Nullable Patch running)
      throws BadPatch {
    for (Patch patch = whole; ; ) {
      try {
        budget.check(patch, running);
        return patch;
      } catch (BadPatch tooLarge) {
        Map<String, Long> sizes = MemoryBudget.sizes(patch);
        ModulePlan largest =
            patch.modules().values().stream()
                .filter(plan -> !plan.key().equals(Catalog.MASTER))
                .max(
                    Comparator.comparing((ModulePlan plan) -> !isPlaying(plan, running))
                        .thenComparing(plan -> sizes.getOrDefault(plan.key(), 0L)))
                .orElseThrow(() -> tooLarge);
        patch = patch.without(largest.key(), new Mistake(largest.fields().place(), tooLarge.why()));
      }
    }
  }

  private static boolean isPlaying(ModulePlan plan, @Nullable Patch running) {
    ModulePlan playing = running == null ? null : running.modules().get(plan.key());
    return playing != null && plan.buildsSameAs(playing);
  }
}
