package cellophone.rehearsal;

import cellophone.api.Range;
import cellophone.support.Instants;
import cellophone.takes.Html;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.format.DateTimeFormatter;
import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.NavigableMap;
import java.util.TreeMap;
import java.util.function.ToDoubleFunction;
import java.util.stream.Stream;

/** Draws a show as two tables of days and hours: one of its level, and one of its change. */
final class CalendarChart {
  private static final DateTimeFormatter DAY =
      DateTimeFormatter.ofPattern("EEE d MMM", Locale.ENGLISH);

  /** The colours span at least so many dB, lest a steady show look wild, and at most the other. */
  private static final double LEAST_SPAN = 6;

  private static final double MOST_SPAN = 40;

  /** Below BS.1770's gate, an hour is drawn as silent. */
  private static final double SILENT_LUFS = -70;

  /** What was played within one hour of one day. */
  private record Cell(int index, List<Results.Stretch> stretches) {
    double loudness() {
      return 10 * Math.log10(mean(heard -> Math.pow(10, heard.loudness() / 10)));
    }

    double change() {
      return mean(Tally.Heard::change);
    }

    private double mean(ToDoubleFunction<Tally.Heard> measure) {
      return stretches.stream()
          .map(Results.Stretch::heard)
          .mapToDouble(measure)
          .average()
          .orElse(0);
    }

    boolean isSilent() {
      return loudness() < SILENT_LUFS;
    }

    boolean hasFinding() {
      return stretches.stream().anyMatch(each -> !each.kinds().isEmpty());
    }
  }

  private final Report report;
  private final NavigableMap<LocalDateTime, Cell> cells = new TreeMap<>();
  private final List<Integer> hours;

  CalendarChart(Report report) {
    this.report = report;
    for (Results.Stretch stretch : report.stretches()) {
      // The excerpt of a cue on the hour begins just before that hour.
      double into = Math.min(ExcerptPlanner.BEFORE_A_CUE_SECONDS, stretch.seconds());
      LocalDateTime hour =
          report
              .show()
              .local(Instants.plusSeconds(stretch.from(), into))
              .toLocalDateTime()
              .truncatedTo(ChronoUnit.HOURS);
      cells
          .computeIfAbsent(hour, unused -> new Cell(cells.size(), new ArrayList<>()))
          .stretches
          .add(stretch);
    }
    hours = cells.keySet().stream().map(LocalDateTime::getHour).distinct().sorted().toList();
  }

  Html html() {
    if (cells.isEmpty()) {
      return Html.NONE;
    }
    return Html.of(
        """
        <h2>Calendar</h2>
        <p class="muted">Each square is an hour. A red dot marks a finding, and stripes silence.
        Choose one to see what was played in it.</p>
        <div class="calendars">%s%s</div>
        <aside class="card" id="hour" hidden><button aria-label="Close">×</button>%s</aside>
        """,
        table("Level", "LUFS", "level", Cell::loudness),
        table("Change over seconds", "dB", "change", Cell::change),
        Html.join(cells.values().stream().map(this::details)));
  }

  private Html table(String title, String unit, String style, ToDoubleFunction<Cell> measure) {
    double[] sorted =
        cells.values().stream()
            .filter(cell -> !cell.isSilent())
            .mapToDouble(measure)
            .sorted()
            .toArray();
    double high = sorted.length == 0 ? 0 : Math.ceil(sorted[sorted.length - 1]);
    // The lowest twentieth is left out, or one hour that falls silent would flatten all others.
    double least = sorted.length == 0 ? 0 : Math.floor(sorted[sorted.length / 20]);
    double low = Math.max(high - MOST_SPAN, Math.min(high - LEAST_SPAN, least));
    // Change is never below 0, so its scale grows upwards.
    double shift = unit.equals("dB") ? Math.max(0, -low) : 0;
    Scale scale = new Scale(low + shift, high + shift, unit, measure);
    Stream<LocalDate> days =
        report
            .show()
            .day(report.show().start())
            .datesUntil(cells.lastKey().toLocalDate().plusDays(1));
    return Html.of(
        """
        <table class="%s"><caption><b>%s</b>
        <span class="scale">%.0f <i></i> %.0f %s</span></caption>
        <thead><tr><td></td>%s</tr></thead><tbody>%s</tbody></table>
        """,
        style,
        title,
        scale.low,
        scale.high,
        unit,
        Html.join(hours.stream().map(this::heading)),
        Html.join(days.map(day -> row(day, scale))));
  }

  private record Scale(double low, double high, String unit, ToDoubleFunction<Cell> measure) {}

  /** A phone has no room for 24 numbers. */
  private Html heading(int hour) {
    return Html.of("<th>%s</th>", hours.size() > 14 && hour % 3 != 0 ? "" : hour);
  }

  private Html row(LocalDate day, Scale scale) {
    return Html.of(
        "<tr><th>%s</th>%s</tr>",
        DAY.format(day), Html.join(hours.stream().map(hour -> square(day.atTime(hour, 0), scale))));
  }

  private Html square(LocalDateTime hour, Scale scale) {
    Cell cell = cells.get(hour);
    if (cell == null) {
      return Html.of("<td></td>");
    }
    double value = scale.measure.applyAsDouble(cell);
    return Html.of(
        "<td><button data-hour=\"%d\" class=\"%s\" style=\"--share:%.0f%%\" title=\"%s %s: %s\"></button></td>",
        cell.index,
        (cell.isSilent() ? "silent" : "") + (cell.hasFinding() ? " found" : ""),
        100 * Range.SHARE.clamp((value - scale.low) / (scale.high - scale.low)),
        DAY.format(hour),
        hour.toLocalTime(),
        cell.isSilent() ? "silent" : "%.1f %s".formatted(value, scale.unit));
  }

  private Html details(Cell cell) {
    return Html.of(
        "<div id=\"hour-%d\" hidden>%s</div>",
        cell.index, Html.join(cell.stretches.stream().map(this::details)));
  }

  private Html details(Results.Stretch stretch) {
    Tally.Heard heard = stretch.heard();
    return Html.of(
        "<p><b>%s</b> %s<br>%s <span class=\"muted\">(%s)</span></p>%s",
        report.show().spoken(stretch.from()),
        Html.join(
            stretch.kinds().stream()
                .sorted()
                .map(kind -> Html.of("<span class=\"kind\">%s</span>", kind))),
        heard.loudest() < SILENT_LUFS
            ? Show.length(stretch.seconds()) + " without sound"
            : "%s at %.1f LUFS, up to %.1f, changing by %.1f dB"
                .formatted(
                    Show.length(stretch.seconds()),
                    heard.loudness(),
                    heard.loudest(),
                    heard.change()),
        stretch.why(),
        Html.command(report.command(stretch)));
  }
}
