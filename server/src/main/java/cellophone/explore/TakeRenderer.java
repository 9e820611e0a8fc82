package cellophone.explore;

import cellophone.engine.MemoryBudget;
import cellophone.patch.BadPatch;
import cellophone.patch.FlagOverride;
import cellophone.patch.Patch;
import cellophone.patch.PatchReader;
import cellophone.patch.PortRef;
import cellophone.render.RenderJob;
import cellophone.render.RenderResult;
import cellophone.takes.ReportFolder;
import cellophone.takes.RunningTake;
import cellophone.takes.SharedHeap;
import cellophone.takes.TakePool;
import java.io.IOException;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Reads the patch with a take's values, as {@code render} would with its flags, and renders it. */
final class TakeRenderer implements TakePool.Work<Search.Point, RenderResult> {
  /** The end of each take is kept to be heard, since by then its cells have settled. */
  static final int CLIP_SECONDS = 5;

  private final Plan plan;
  private final List<Variation> variations;
  private final ReportFolder folder;
  private final TakePool pool;
  private final SharedHeap heap = new SharedHeap();

  TakeRenderer(Plan plan, List<Variation> variations, ReportFolder folder, TakePool pool) {
    this.plan = plan;
    this.variations = variations;
    this.folder = folder;
    this.pool = pool;
  }

  long seed(Search.Point point) {
    for (int i = 0; i < variations.size(); i++) {
      if (variations.get(i).isSeed()) {
        return Long.parseLong(point.values().get(i).text());
      }
    }
    return plan.patch().seed();
  }

  /** The flags that hold for all takes, and then those that vary. */
  Map<String, Axis.Value> set(Search.Point point) {
    Map<String, Axis.Value> set = new LinkedHashMap<>();
    for (FlagOverride flag : plan.patch().source().flags()) {
      if (!flag.address().matches("(?i)/?" + Variation.SEED)) {
        putLast(set, flag.address(), Axis.Value.of(flag.value()));
      }
    }
    for (int i = 0; i < variations.size(); i++) {
      for (String address : variations.get(i).addresses()) {
        putLast(set, address, point.values().get(i));
      }
    }
    return set;
  }

  private static void putLast(Map<String, Axis.Value> set, String address, Axis.Value value) {
    set.remove(address);
    set.put(address, value);
  }

  @Override
  public RenderResult run(Search.Point point, RunningTake take) throws BadPatch, IOException {
    List<FlagOverride> flags = new ArrayList<>();
    flags.add(new FlagOverride("--seed", "/" + Variation.SEED, Long.toString(seed(point))));
    set(point)
        .forEach((address, value) -> flags.add(new FlagOverride("--set", address, value.text())));
    Patch patch =
        new PatchReader(plan.patch().catalog()).read(plan.patch().source().withFlags(flags), null);
    MemoryBudget.PLAIN.check(patch, null);
    long samples = Math.max(1, patch.audio().samples(plan.seconds()));
    long clipFrom = Math.max(0, samples - patch.audio().samples(CLIP_SECONDS));
    RenderJob job =
        new RenderJob(
            patch,
            null,
            plan.date(),
            plan.section(),
            samples,
            pool.threadsATake(),
            RenderJob.Outputs.NONE);
    return heap.render(
        job, take, folder.preview(Take.name(point), variedGrid(patch), clipFrom, samples));
  }

  /** The grid of the first module that is varied and has one. */
  private @Nullable PortRef variedGrid(Patch patch) {
    return variations.stream()
        .flatMap(variation -> variation.addresses().stream())
        .map(address -> patch.composition().moduleOf(patch.composition().expand(address).get(0)))
        .filter(patch.modules()::containsKey)
        .map(patch::module)
        .flatMap(module -> module.gridPort().stream())
        .findFirst()
        .orElse(null);
  }
}
