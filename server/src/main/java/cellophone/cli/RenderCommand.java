package cellophone.cli;

import cellophone.engine.Health;
import cellophone.engine.MemoryBudget;
import cellophone.patch.BadPatch;
import cellophone.patch.Patch;
import cellophone.patch.PatchSource;
import cellophone.patch.PortRef;
import cellophone.render.Attachment;
import cellophone.render.Dump;
import cellophone.render.Passage;
import cellophone.render.RenderJob;
import cellophone.render.RenderResult;
import cellophone.render.Renderer;
import cellophone.schedule.Itinerary;
import cellophone.schedule.Moment;
import cellophone.schedule.SensorScript;
import cellophone.simd.Simd;
import cellophone.store.JournalPlayer;
import cellophone.support.Printable;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** Reads the flags of {@code render}, runs a {@link Renderer}, and reports. */
@Command(
    name = "render",
    description = "Makes the sound of a patch as fast as it can. Opens no port.")
final class RenderCommand extends Subcommand {
  private static final Logger LOG = LoggerFactory.getLogger(RenderCommand.class);

  @Mixin private PatchOptions source = new PatchOptions();

  @Option(
      names = "--duration",
      paramLabel = "T",
      description = "Such as 30s or 1.5min. With a journal, by default all of it.")
  private @Nullable String duration;

  @Option(
      names = "--journal",
      paramLabel = "FILE",
      description = "Replays a run, from the patches and commands in that file.")
  private @Nullable Path journal;

  @Mixin private CalendarOptions calendar = new CalendarOptions();
  @Mixin private SectionOptions section = new SectionOptions();

  @Option(
      names = "--since",
      paramLabel = "DATE",
      description = "Joins a show that has run since then, with its values and section at --at.")
  private @Nullable String since;

  @Mixin private SensorOptions sensors = new SensorOptions();

  @Option(names = "--last", paramLabel = "T", description = "--out keeps only so much, at the end.")
  private @Nullable String last;

  @Option(names = "--out", paramLabel = "FILE.wav", description = "The sound.")
  private @Nullable Path out;

  @Option(names = "--bits", paramLabel = "16|24|32", description = "32 is float. By default 24.")
  private String bits = "24";

  @Option(
      names = "--binaural",
      description = "Two channels for headphones, with the speakers placed round the head.")
  private boolean binaural;

  @Option(
      names = "--dump",
      paramLabel = "MODULE[.PORT]=FILE",
      description =
          "Every frame of an output: .jsonl, .csv for values, .mid for notes, %%05d.png for grids, .wav for audio.")
  private List<String> dumps = new ArrayList<>();

  @Option(
      names = "--picture",
      paramLabel = "FILE.png",
      description = "The cells beside a spectrogram.")
  private @Nullable Path picture;

  @Mixin private VideoOptions video = new VideoOptions();

  @Option(
      names = "--threads",
      paramLabel = "N",
      description = "By default, the cores. The result is the same.")
  private @Nullable String threads;

  @Override
  public Integer call() throws BadPatch, IOException {
    Flags.ending("--out", out, "wav");
    Flags.ending("--picture", picture, "png");
    if (journal == null) {
      return render(source.load(err()), null);
    }
    section.refuseWithJournal();
    if (since != null || sensors.file() != null) {
      throw Flags.mistake(
          since != null ? "--since" : "--sensors", "a journal brings its own commands");
    }
    if (!source.changes().isEmpty()) {
      throw Flags.mistake(source.changes().get(0), "a journal brings its own seed and values");
    }
    try (JournalPlayer replay =
        new JournalPlayer(journal, source.catalog(), PatchSource.originOf(source.file()))) {
      MemoryBudget.PLAIN.check(replay.patch(), null);
      return render(replay.patch(), replay);
    }
  }

  private long samples(Patch patch, @Nullable JournalPlayer replay) throws BadPatch {
    return duration != null
        ? Flags.duration(duration, patch.audio())
        : (replay == null ? OptionalLong.empty() : replay.duration())
            .orElseThrow(
                () ->
                    Flags.mistake(
                        "--duration",
                        replay == null
                            ? "it is missing; say how much to render, such as 30s"
                            : "it is needed, since that run was cut off"));
  }

  private int render(Patch patch, @Nullable JournalPlayer replay) throws BadPatch, IOException {
    RenderJob job =
        new RenderJob(
            patch,
            replay,
            calendar.start(patch).orElse(null),
            section.name(patch),
            samples(patch, replay),
            Flags.threads(threads, Runtime.getRuntime().availableProcessors()),
            new RenderJob.Outputs(
                last == null ? out : null,
                Flags.bits(bits),
                dumpedPorts(patch),
                picture,
                binaural,
                video.request(patch)));
    job = inItsShow(job);
    Attachment.Factory[] tail = tail(job);
    if (out != null && !patch.hasLocalOutput()) {
      err().println("The patch has no module of type 'output', so " + out + " is silent.");
    }
    Simd.shortfall().ifPresent(LOG::info);
    long began = System.nanoTime();
    RenderResult result;
    try (Progress progress = new Progress(job.samples(), patch.audio().rate())) {
      result = Renderer.render(job, progress::reached, tail);
    }
    report(
        result, (double) job.samples() / patch.audio().rate(), (System.nanoTime() - began) * 1e-9);
    return result.faults().isEmpty() ? 0 : 1;
  }

  /** The job with what {@code --since} and {@code --sensors} say. */
  private RenderJob inItsShow(RenderJob job) throws BadPatch {
    Instant at = job.date();
    if (since == null && sensors.file() == null) {
      return job;
    } else if (at == null) {
      throw Flags.mistake(since != null ? "--since" : "--sensors", "it needs --at");
    } else if (since == null) {
      return job.with(sensors.read(job.patch(), at, err()));
    }
    Instant start = CalendarOptions.read("--since", since, job.patch());
    if (start.isAfter(at) || Duration.between(start, at).toDays() > Flags.MAX_DAYS) {
      throw Flags.mistake("--since " + since, "it must lie within the ten years before --at");
    }
    SensorScript readings = sensors.read(job.patch(), start, err());
    Itinerary show = new Itinerary(job.patch(), start, readings, event -> {});
    show.advanceTo(at);
    Moment moment =
        Optional.ofNullable(job.section())
            .flatMap(job.patch().automation().form()::find)
            .map(part -> show.moment().jumpingTo(part))
            .orElseGet(show::moment);
    return job.with(readings).joining(moment);
  }

  private Attachment.Factory[] tail(RenderJob job) throws BadPatch {
    if (last == null) {
      return new Attachment.Factory[0];
    } else if (out == null) {
      throw Flags.mistake("--last " + last, "it needs --out");
    }
    long from = Math.max(0, job.samples() - Flags.duration("--last", last, job.patch().audio()));
    return new Attachment.Factory[] {new Passage(out, job.outputs().format(), from, job.samples())};
  }

  /** Reads every {@code --dump}, so that a wrong one is refused before any file is touched. */
  private Map<Path, PortRef> dumpedPorts(Patch patch) throws BadPatch {
    Map<Path, PortRef> dumped = new LinkedHashMap<>();
    Set<Path> taken = new HashSet<>();
    Stream.of(out, picture)
        .filter(Objects::nonNull)
        .forEach(file -> taken.add(file.toAbsolutePath().normalize()));
    for (String dump : dumps) {
      String flag = "--dump " + dump;
      String[] parts = dump.split("=", 2);
      if (parts.length < 2 || !parts[1].matches(".*[^/]")) {
        throw Flags.mistake(flag, "expected MODULE=FILE");
      }
      PortRef port = Flags.read(flag, parts[0], patch.resolver()::port);
      Path file = Path.of(parts[1]);
      Optional<String> formatError = Dump.formatError(file, patch.shape(port));
      if (formatError.isPresent() || !taken.add(file.toAbsolutePath().normalize())) {
        throw Flags.mistake(flag, formatError.orElse("that file is already being written"));
      }
      dumped.put(file, port);
    }
    return dumped;
  }

  private void report(RenderResult result, double seconds, double took) {
    result.notices().forEach(notice -> err().println(Printable.of(notice)));
    result
        .recoveries()
        .forEach((what, count) -> err().println(Printable.of(what + " (" + count + " times)")));
    for (Health.Fault fault : result.faults()) {
      String when = fault.time() == 0 ? "" : " (first at sample " + fault.time() + ")";
      err().println(Printable.of(fault + when));
    }
    err().printf("Rendered %.2f s in %.2f s; %s.%n", seconds, took, result.measures());
    if (out == null && picture == null && dumps.isEmpty() && !video.isWanted()) {
      err().println("Nothing was written; --out FILE.wav keeps the sound.");
    }
  }
}
