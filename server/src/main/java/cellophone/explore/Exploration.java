package cellophone.explore;

import cellophone.measures.Measures;
import cellophone.patch.BadPatch;
import cellophone.render.RenderResult;
import cellophone.takes.Outcome;
import cellophone.takes.ReportFolder;
import cellophone.takes.ShellLine;
import cellophone.takes.TakePool;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.function.IntConsumer;

/** One run of {@code explore}: renders the rounds of a search, and keeps its report up to date. */
public final class Exploration {
  /**
   * How it went.
   *
   * @param best the flags of the best take, for a shell; empty if none has played
   * @param failures of the takes that have not played, in their order
   */
  public record Summary(
      Path page, int ended, Optional<String> best, List<Outcome.Failed<Measures>> failures) {}

  private final Plan plan;
  private final List<Variation> variations;
  private final Search search;

  /** Best first. */
  private final List<Take> takes = new ArrayList<>();

  /** Refuses a wrong {@code --vary}, and writes nothing. */
  public Exploration(Plan plan) throws BadPatch {
    this.plan = plan;
    variations = new VariationReader(plan.patch(), plan.takes()).read(plan.varied());
    search =
        new Search(
            variations.stream().map(Variation::axis).toList(), plan.takes(), plan.patch().seed());
  }

  /** The number of takes, which is less than asked for if there are fewer combinations. */
  public int total() {
    return search.total();
  }

  /**
   * Runs until all takes have ended or the pool is stopped, and leaves a report of those that have.
   *
   * @param progress is told how many have ended
   */
  public Summary run(TakePool pool, Path out, IntConsumer progress) throws IOException {
    try (ReportFolder folder = new ReportFolder(out)) {
      renderRounds(pool, folder, progress);
      return summary(folder.page());
    }
  }

  private void renderRounds(TakePool pool, ReportFolder folder, IntConsumer progress)
      throws IOException {
    TakeRenderer renderer = new TakeRenderer(plan, variations, folder, pool);
    for (List<Search.Point> round = next(); !round.isEmpty() && !pool.isStopped(); round = next()) {
      report(folder, false);
      List<Search.Point> open = new ArrayList<>(round);
      pool.run(
          round.iterator(),
          renderer,
          (point, outcome) -> {
            open.remove(point);
            add(new Take(point, renderer.seed(point), renderer.set(point), judge(outcome)), folder);
            progress.accept(takes.size());
          });
      for (Search.Point unfinished : open) {
        folder.removeMedia(Take.name(unfinished));
      }
    }
    report(folder, !pool.isStopped());
  }

  private Summary summary(Path page) {
    List<Outcome.Failed<Measures>> failures = new ArrayList<>();
    for (Take take : takes) {
      if (take.outcome() instanceof Outcome.Failed<Measures> failed) {
        failures.add(failed);
      }
    }
    return new Summary(
        page,
        takes.size(),
        takes.stream()
            .filter(take -> !take.hasFailed())
            .findFirst()
            .map(take -> ShellLine.of(take.flags(plan))),
        failures);
  }

  private List<Search.Point> next() {
    return search.next(takes.stream().filter(take -> take.score() > 0).map(Take::point).toList());
  }

  private static Outcome<Measures> judge(Outcome<RenderResult> outcome) {
    if (outcome instanceof Outcome.Failed<RenderResult> failed) {
      return new Outcome.Failed<>(failed.cause(), failed.why());
    }
    RenderResult result = ((Outcome.Done<RenderResult>) outcome).result();
    return result.faults().isEmpty()
        ? new Outcome.Done<>(result.measures())
        : new Outcome.Failed<>(Outcome.Cause.FAULT, result.faults().get(0).toString());
  }

  /** Only the takes that the sheet shows keep their files, which bounds the folder's size. */
  private void add(Take take, ReportFolder folder) throws IOException {
    int rank = -1 - Collections.binarySearch(takes, take, Take.BEST_FIRST);
    takes.add(rank, take);
    if (take.hasFailed() || rank >= ContactSheet.SHOWN) {
      folder.removeMedia(take.name());
    } else if (takes.size() > ContactSheet.SHOWN) {
      folder.removeMedia(takes.get(ContactSheet.SHOWN).name());
    }
  }

  private void report(ReportFolder folder, boolean isComplete) throws IOException {
    folder.writeJson("takes.json", takes.stream().map(take -> TakeJson.of(take, plan)).toList());
    new ContactSheet(plan, variations, takes, folder).write(isComplete ? takes.size() : total());
  }
}
