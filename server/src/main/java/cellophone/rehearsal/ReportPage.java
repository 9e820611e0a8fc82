package cellophone.rehearsal;

import cellophone.takes.Html;
import cellophone.takes.ReportFolder;
import java.util.Locale;
import java.util.Optional;
import java.util.stream.Stream;

/** The body of a rehearsal's page. */
record ReportPage(Report report, ReportFolder folder) {
  Html body() {
    Show show = report.show();
    return Html.of(
        """
        <main><h1>Rehearsal of %s</h1>
        <p class="muted">From %s to %s, in %s.</p>
        <p class="verdict %s">%s</p><p>%s <a href="#played">More</a></p>
        <div class="findings">%s</div>%s%s
        <h2 id="played">What was played, and what was not</h2><ul>%s</ul></main>
        """,
        show.patch().title(),
        show.spoken(show.start()),
        show.spoken(show.end()),
        show.patch().automation().schedule().zone(),
        report.findings().isEmpty() && report.isComplete() && !report.stretches().isEmpty()
            ? "good"
            : "bad",
        report.verdict(),
        report.coverage().get(0),
        Html.join(report.findings().stream().map(this::finding)),
        new CalendarChart(report).html(),
        extremes(),
        Html.join(
            Stream.concat(report.coverage().stream().skip(1), report.assumptions().stream())
                .map(each -> Html.of("<li>%s</li>", each))));
  }

  private Html finding(Results.Finding finding) {
    return Html.of(
        """
        <section class="card finding"><h3><span class="kind">%s</span> %s</h3>
        <p>%s.%s</p>%s%s</section>
        """,
        finding.kind(),
        report.show().spoken(finding.at()),
        finding.text().substring(0, 1).toUpperCase(Locale.ROOT) + finding.text().substring(1),
        finding.days() == 1
            ? Html.NONE
            : Html.of(
                " <span class=\"muted\">It comes on %d open days in a row, up to %s.</span>",
                finding.days(), finding.last()),
        folder.show(finding.media()),
        Html.command(finding.command()));
  }

  private Html extremes() {
    Optional<Html> loudest =
        report
            .loudest()
            .map(
                stretch ->
                    Html.of(
                        "<p>The loudest three seconds, in what was played from %s, have %.1f LUFS.</p>%s",
                        report.show().spoken(stretch.from()),
                        stretch.heard().loudest(),
                        Html.command(report.command(stretch))));
    Optional<Html> heaviest =
        report
            .heaviest()
            .map(
                peak ->
                    Html.of(
                        "<p>%s</p>%s",
                        report.load().orElseThrow(), Html.command(report.command(peak))));
    return loudest.isEmpty() && heaviest.isEmpty()
        ? Html.NONE
        : Html.of(
            "<h2>Loudest and heaviest</h2>%s%s",
            loudest.orElse(Html.NONE), heaviest.orElse(Html.NONE));
  }
}
