package cellophone.schedule;

import static java.util.stream.Collectors.joining;

import cellophone.api.Tempo;
import cellophone.patch.Form;
import cellophone.patch.FormWalk;
import cellophone.patch.MessageSpec;
import cellophone.patch.Patch;
import cellophone.patch.PlannedForm;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;

/** Lists a form's sections, for {@code check}. */
public final class FormListing {
  /** The shares of the time are those of so many sections. */
  private static final int VISITS = 20_000;

  /** Or of a hundred years, if those are fewer. */
  private static final double MAX_SECONDS = 100 * 365.25 * 86_400;

  private static final List<String> HEADINGS = List.of("section", "lasts", "scene", "time", "next");

  private FormListing() {}

  /** The lines of a table; none for a patch without a form. */
  public static List<String> of(Patch patch) {
    Form form = patch.automation().form();
    if (form.isEmpty()) {
      return List.of();
    }
    double[] shares = shares(patch);
    List<List<String>> rows = new ArrayList<>(List.of(HEADINGS));
    for (Form.Part part : form.parts()) {
      rows.add(
          List.of(
              part.name(),
              part.lasts() + (part.silent() ? ", silent" : ""),
              scene(part),
              percent(shares[part.index()]),
              next(part, form)));
    }
    int[] widths =
        IntStream.range(0, HEADINGS.size())
            .map(column -> rows.stream().mapToInt(row -> row.get(column).length()).max().orElse(0))
            .toArray();
    return rows.stream()
        .map(
            row ->
                IntStream.range(0, widths.length)
                    .mapToObj(column -> ("  %-" + widths[column] + "s").formatted(row.get(column)))
                    .collect(joining())
                    .stripTrailing())
        .toList();
  }

  /** Each section's share of the time in the long run, at the patch's tempo. */
  private static double[] shares(Patch patch) {
    double[] seconds = new double[patch.automation().form().parts().size()];
    Tempo tempo = patch.audio().tempo();
    long end = patch.audio().samples(MAX_SECONDS);
    PlannedForm form =
        new PlannedForm(new FormWalk(patch.automation().form(), patch.seed()), tempo);
    long now = 0;
    for (int visit = 0; visit < VISITS && now < end; visit++) {
      long next = Math.min(end, form.due(now, tempo));
      seconds[form.part().index()] += (double) (next - now) / patch.audio().rate();
      now = next;
      form.goOn(now, tempo);
    }
    double total = DoubleStream.of(seconds).sum();
    return DoubleStream.of(seconds).map(each -> each / total).toArray();
  }

  private static String scene(Form.Part part) {
    return part.messages().stream()
        .filter(message -> message.isOwn() && message.address().equals(MessageSpec.SCENE))
        .flatMap(message -> message.arguments().stream().limit(1))
        .map(String::valueOf)
        .findFirst()
        .orElse("-");
  }

  private static String next(Form.Part part, Form form) {
    if (part.lasts().isForever()) {
      return "-";
    }
    return part.next().stream()
        .map(
            choice ->
                form.parts().get(choice.index()).name()
                    + (part.next().size() == 1 ? "" : " " + percent(choice.chance())))
        .collect(joining(", "));
  }

  private static String percent(double share) {
    return share > 0 && share < 0.005 ? "<1%" : Math.round(100 * share) + "%";
  }
}
