package cellophone.explore;

import static java.util.stream.Collectors.joining;

import cellophone.api.Names;
import cellophone.api.NumberType;
import cellophone.measures.CellMeasures;
import cellophone.measures.Measures;
import cellophone.takes.Html;
import cellophone.takes.Outcome;
import cellophone.takes.ReportFolder;
import cellophone.takes.ShellLine;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** The page of an exploration. It is whole without its script, which only sorts. */
final class ContactSheet {
  /** The most takes that get a card, and the most failures that get a line. */
  static final int SHOWN = 256;

  private record Played(Take take, Measures measures) {}

  private final Plan plan;
  private final List<Variation> variations;
  private final ReportFolder folder;
  private final List<Played> played = new ArrayList<>();
  private final List<Html> failures = new ArrayList<>();

  /** The takes come best first. */
  ContactSheet(Plan plan, List<Variation> variations, List<Take> takes, ReportFolder folder) {
    this.plan = plan;
    this.variations = variations;
    this.folder = folder;
    for (Take take : takes) {
      if (take.outcome() instanceof Outcome.Done<Measures> done) {
        played.add(new Played(take, done.result()));
      } else if (take.outcome() instanceof Outcome.Failed<Measures> failed) {
        failures.add(failure(take, failed));
      }
    }
  }

  /** {@code total} is the number of takes that there would be at the end. */
  void write(int total) throws IOException {
    String title = "Takes of " + plan.patch().title();
    folder.writePage(
        title,
        Html.of(
            "<h1>%s</h1>\n%s\n%s\n%s",
            title, introduction(total), played.isEmpty() ? Html.NONE : takes(), failures()),
        "sheet.css",
        "sheet.js");
  }

  private Html introduction(int total) {
    int ended = played.size() + failures.size();
    return Html.of(
        """
        <p>%s of %s s each.%s%s</p>
        <p class="muted">The score rewards cells that live, and a sound that is there and changes. \
        It is no judge of beauty, so listen: each clip is the last %s s of its take.</p>
        <details><summary>To play a take again</summary>
        <p>In %s, add its line to one of these:</p>%s%s</details>""",
        ended < total
            ? Html.of("<b class=\"failed\">Unfinished:</b> %d of %d takes", ended, total)
            : ended + (ended == 1 ? " take" : " takes"),
        NumberType.format(plan.seconds()),
        failures.isEmpty()
            ? Html.NONE
            : Html.of(" <a href=\"#failed\">%d did not play.</a>", failures.size()),
        played.size() > SHOWN ? " The best " + SHOWN + " are here, and all in takes.json." : "",
        NumberType.format(Math.min(TakeRenderer.CLIP_SECONDS, plan.seconds())),
        Path.of("").toAbsolutePath(),
        Html.command(
            ShellLine.of(List.of(plan.program(), "run", plan.patch().source().origin().source()))),
        Html.command(ShellLine.of(plan.renderCommand()) + " --out take.wav"));
  }

  private Html takes() {
    List<Column> columns =
        Stream.of(Column.values())
            .filter(column -> played.stream().anyMatch(each -> column.suits(each.measures)))
            .toList();
    Stream<String> orders =
        Stream.of(
                Stream.of("score"),
                variations.stream().map(Variation::name),
                columns.stream().map(column -> column.label))
            .flatMap(each -> each);
    return Html.of(
        """
        <div class="plots">%s</div>
        <div class="order"><label>Sort by <select>%s</select></label>
        <label><input type="checkbox"> lowest first</label></div>
        <main>%s</main>""",
        Html.join(IntStream.range(0, variations.size()).mapToObj(this::plot)),
        Html.join(orders.map(order -> Html.of("<option>%s</option>", order))),
        Html.join(
            IntStream.range(0, Math.min(SHOWN, played.size()))
                .mapToObj(rank -> card(rank + 1, played.get(rank), columns))));
  }

  /** The score of each take over one thing that varies, which shows where the good ones lie. */
  private Html plot(int index) {
    Variation variation = variations.get(index);
    Axis axis = variation.axis();
    double top = Math.max(1e-3, played.get(0).take.score());
    Stream<Html> dots =
        played.stream()
            .map(Played::take)
            .map(
                take -> {
                  double position = take.point().positions().get(index);
                  double x = (Math.floor(position * axis.size()) + 0.5) / axis.size();
                  return Html.of(
                      "<a href=\"#%s\"><circle cx=\"%.1f%%\" cy=\"%.1f%%\" r=\"3\">"
                          + "<title>%s: %.1f</title></circle></a>",
                      take.name(),
                      2 + 96 * x,
                      94 - 88 * take.score() / top,
                      take.point().values().get(index).text(),
                      take.score());
                });
    return Html.of(
        "<figure><svg aria-hidden=\"true\">%s</svg><figcaption><span>%s</span>"
            + "<b>score over %s</b><span>%s</span></figcaption></figure>",
        Html.join(dots), axis.at(0).text(), variation.name(), axis.at(Math.nextDown(1.0)).text());
  }

  /** Its keys are in the order of the options to sort by. */
  private Html card(int rank, Played played, List<Column> columns) {
    Take take = played.take;
    String keys =
        Stream.of(
                Stream.of((double) -rank),
                take.point().positions().stream(),
                columns.stream().map(column -> column.of(played.measures)))
            .flatMap(each -> each)
            .map(Object::toString)
            .collect(joining(" "));
    return Html.of(
        """
        <article class="card" id="%s" data-keys="%s">
        <h2><span>#%d</span><span>score %.1f</span></h2>
        %s<p>%s</p><dl>%s</dl>%s</article>""",
        take.name(),
        keys,
        rank,
        take.score(),
        folder.show(take.name()),
        Html.join(
            played.measures.cells().entrySet().stream()
                .map(each -> cells(each.getKey(), each.getValue()))),
        Html.join(
            columns.stream()
                .map(
                    column ->
                        Html.of(
                            "<div><dt>%s</dt><dd>%s</dd></div>",
                            column.label, Html.of(column.format, column.of(played.measures))))),
        Html.command(ShellLine.of(take.flags(plan))));
  }

  private static Html cells(String name, CellMeasures cells) {
    String state = Names.canonical(Score.state(cells).name());
    long restarts = cells.restarts();
    return Html.of(
        "<span class=\"state %s\">%s: %s</span>",
        restarts == 0 ? state : "restarted",
        name,
        restarts == 0
            ? state
            : state + ", after " + restarts + (restarts == 1 ? " restart" : " restarts"));
  }

  private Html failure(Take take, Outcome.Failed<Measures> failed) {
    String cause =
        switch (failed.cause()) {
          case REFUSED -> "Refused";
          case FAULT -> "Fault";
          case TOO_LONG -> "Too long";
        };
    return Html.of(
        "<li><b class=\"failed\">%s:</b> %s%s</li>",
        cause, failed.why(), Html.command(ShellLine.of(take.flags(plan))));
  }

  private Html failures() {
    return failures.isEmpty()
        ? Html.NONE
        : Html.of(
            "<section id=\"failed\"><h2>Takes that did not play</h2><ul>%s</ul>%s</section>",
            Html.join(failures.stream().limit(SHOWN)),
            failures.size() > SHOWN ? "The others are in takes.json." : "");
  }
}
