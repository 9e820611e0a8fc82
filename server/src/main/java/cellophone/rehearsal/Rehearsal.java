package cellophone.rehearsal;

import cellophone.takes.ReportFolder;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.function.LongConsumer;
import java.util.stream.Stream;

/** Plays a show, in excerpts or whole, and writes {@code index.html} and {@code report.json}. */
public final class Rehearsal implements AutoCloseable {
  private static final String JSON = "report.json";

  /**
   * How it went.
   *
   * @param findings a line for each
   * @param remarks sentences on what was played and judged
   * @param hasPlayed false if the gallery was never open
   */
  public record Summary(
      List<String> findings, List<String> remarks, boolean hasPlayed, Path page) {}

  private final Show show;
  private final Results results;
  private final Run run;
  private volatile boolean stopped;

  /** The limit is on the time that one take may run. */
  public Rehearsal(Show show, int threads, Duration limit) {
    this.show = show;
    results = new Results(show);
    run =
        show.isWhole()
            ? new WholeRun(show, results, threads, limit)
            : new ExcerptRun(show, results, threads, limit);
  }

  /** The most seconds of sound in one of its first takes. */
  public static double longestTake(Show show) {
    return show.isWhole() ? show.seconds() : ExcerptRun.longest(show, ExcerptRun.PATIENCE_SECONDS);
  }

  /**
   * Returns once the report is written.
   *
   * @param progress is told the seconds of the show that are done, on any thread
   */
  public Summary run(Path out, LongConsumer progress) throws IOException {
    try (ReportFolder folder = new ReportFolder(out)) {
      return summary(play(folder, progress), folder.page());
    }
  }

  private Report play(ReportFolder folder, LongConsumer progress) throws IOException {
    // An earlier report must not pass for this one's, should the process be killed.
    folder.writeJson(JSON, Map.of("complete", false, "findings", List.of()));
    run.play(folder, progress);
    Report report =
        new Report(
            show,
            !stopped,
            results.findings(),
            results.stretches(),
            results.heaviest(),
            run.coverage());
    folder.writeJson(JSON, report.toJson());
    folder.writePage(
        "Rehearsal of " + show.patch().title(),
        new ReportPage(report, folder).body(),
        "rehearsal.css",
        "rehearsal.js");
    return report;
  }

  private Summary summary(Report report, Path page) {
    return new Summary(
        report.findings().stream()
            .map(
                each ->
                    "%s  %s: %s%s"
                        .formatted(
                            show.spoken(each.at()),
                            each.kind(),
                            each.text(),
                            each.days() == 1 ? "" : " (on " + each.days() + " days)"))
            .toList(),
        Stream.of(
                Stream.of(report.verdict(), report.coverage().get(0)),
                report.unjudged().stream(),
                report.load().stream())
            .flatMap(each -> each)
            .toList(),
        stopped || !report.stretches().isEmpty() || !report.findings().isEmpty(),
        page);
  }

  /** For any thread, such as that of Ctrl-C. {@link #run} then reports what it has. */
  public void stop() {
    stopped = true;
    run.stop();
  }

  @Override
  public void close() {
    run.close();
  }
}
