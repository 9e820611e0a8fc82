package cellophone.cli;

import cellophone.api.Types;
import cellophone.explore.Exploration;
import cellophone.explore.Plan;
import cellophone.patch.BadPatch;
import cellophone.patch.Patch;
import cellophone.support.Printable;
import cellophone.takes.Outcome;
import cellophone.takes.TakePool;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** Reads the flags of {@code explore}, runs an {@link Exploration}, and reports. */
@Command(
    name = "explore",
    description = "Renders takes over ranges of values, and ranks them on a contact sheet.")
final class ExploreCommand extends Subcommand {
  private static final int MAX_TAKES = 10_000;

  @Mixin private PatchOptions source = new PatchOptions();

  @Option(
      names = "--vary",
      paramLabel = "ADDRESS[=FROM..TO|A,B,C]",
      description =
          "What differs between takes: a parameter, a pattern, or 'seed'. With no values, its"
              + " whole fader or all its choices. By default, the seed.")
  private List<String> varied = new ArrayList<>();

  @Option(names = "--takes", paramLabel = "N", description = "By default 64.")
  private String takes = "64";

  @Option(names = "--duration", paramLabel = "T", description = "Of each take. By default 20s.")
  private String duration = "20s";

  @Option(
      names = "--out",
      paramLabel = "DIR",
      required = true,
      description = "For index.html and takes.json. An earlier report there is replaced.")
  private Path out = Path.of("");

  @Mixin private CalendarOptions calendar = new CalendarOptions();
  @Mixin private SectionOptions section = new SectionOptions();
  @Mixin private TakeOptions pooling = new TakeOptions();

  @Override
  @SuppressWarnings("try") // the interruption works by being open
  public Integer call() throws BadPatch, IOException {
    Plan plan = plan(source.load(err()));
    Exploration exploration = new Exploration(plan);
    long began = System.nanoTime();
    try (TakePool pool = new TakePool(pooling.threads(), pooling.limit(plan.seconds()));
        Interruption unused = new Interruption(pool::stop)) {
      Exploration.Summary summary;
      try (Progress progress = new Progress("Exploring", exploration.total())) {
        summary = exploration.run(pool, out, ended -> tell(progress, ended, exploration.total()));
      }
      err()
          .printf(
              "%s %d of %d takes in %.1f s.%n",
              pool.isStopped() ? "Stopped after" : "Tried",
              summary.ended(),
              exploration.total(),
              (System.nanoTime() - began) * 1e-9);
      return report(summary);
    }
  }

  /** Without a terminal, such as in a log, a line stands for each quarter of the bar. */
  private void tell(Progress progress, int ended, int total) {
    progress.reached(ended);
    if (!progress.isShown() && ended < total && 4 * ended % total < 4) {
      err().printf("%d of %d takes%n", ended, total);
    }
  }

  private Plan plan(Patch patch) throws BadPatch {
    long unused = Flags.duration(duration, patch.audio());
    String first = section.name(patch);
    return new Plan(
        patch,
        varied,
        Flags.read("--takes", takes, Types.whole(1, MAX_TAKES)::read),
        Flags.seconds("--duration", duration),
        calendar.start(patch).orElse(null),
        first,
        Main.launcher(),
        Stream.of(
                source.plugins().flags(),
                calendar.flags(),
                Stream.ofNullable(first).map(name -> "--section=" + name))
            .flatMap(each -> each)
            .toList());
  }

  private int report(Exploration.Summary summary) {
    if (!summary.failures().isEmpty()) {
      err()
          .printf(
              "%d did not play; the first: %s%n",
              summary.failures().size(), Printable.of(summary.failures().get(0).why()));
    }
    err().println("The sheet is " + Printable.of(summary.page().toAbsolutePath().toString()));
    summary.best().ifPresent(line -> out().println(Printable.of(line)));
    if (summary.best().isPresent()) {
      return 0;
    }
    return summary.failures().stream().allMatch(each -> each.cause() == Outcome.Cause.REFUSED)
        ? 2
        : 1;
  }
}
