package cellophone.rehearsal;

import static java.util.Objects.requireNonNull;

import cellophone.api.Audio;
import cellophone.control.Controller;
import cellophone.engine.Engine;
import cellophone.measures.Reading;
import cellophone.patch.AudioSettings;
import cellophone.render.Attachment;
import cellophone.render.OfflineMeter;
import cellophone.render.RenderJob;
import cellophone.render.RenderResult;
import cellophone.render.Renderer;
import cellophone.support.Instants;
import cellophone.support.Resources;
import cellophone.takes.Outcome;
import cellophone.takes.ReportFolder;
import cellophone.takes.RunningTake;
import cellophone.takes.TakePool;
import java.io.IOException;
import java.time.Duration;
import java.time.ZonedDateTime;
import java.time.temporal.ChronoUnit;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.EnumSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.LongConsumer;
import org.jspecify.annotations.Nullable;

/** Plays a show from its first sample to its last, in one take. */
final class WholeRun implements Run {
  /** The code is still being compiled in the first seconds, which would count as load. */
  private static final double WARM_UP_SECONDS = 30;

  private final Show show;
  private final Results results;
  private final TakePool pool;
  private final Show.Start start;

  // Guarded by this, since a take that is stopped or stuck leaves its last hour open.
  private @Nullable Tally hour;
  private final Set<Symptom.Kind> kinds = EnumSet.noneOf(Symptom.Kind.class);
  private double hourEnds;
  private boolean isOver;

  private volatile double reached;

  WholeRun(Show show, Results results, int threads, Duration limit) {
    this.show = show;
    this.results = results;
    pool = new TakePool(threads, limit);
    start = new Show.Start(show.start(), null);
  }

  @Override
  public void play(ReportFolder folder, LongConsumer progress) throws IOException {
    pool.run(
        List.of(show).iterator(),
        (whole, take) -> listen(folder, progress, take),
        (whole, outcome) -> {
          if (outcome instanceof Outcome.Failed<RenderResult> failed) {
            results.add(start, Run.failure(failed, reached));
          }
        });
    synchronized (this) {
      endHour();
      isOver = true;
    }
  }

  private RenderResult listen(ReportFolder folder, LongConsumer progress, RunningTake take)
      throws IOException {
    AudioSettings audio = show.patch().audio();
    Recorder recorder = new Recorder(folder);
    return Renderer.render(
        RenderJob.toMeasure(
                show.patch(), show.start(), audio.samples(show.seconds()), pool.threadsATake())
            .with(show.sensors()),
        done -> {
          take.checkpoint();
          reached = (double) done / audio.rate();
          progress.accept((long) reached);
        },
        (engine, controller, files) ->
            new Judge(
                engine, controller, Double.POSITIVE_INFINITY, Double.POSITIVE_INFINITY, recorder),
        recorder);
  }

  private synchronized void add(Reading reading) {
    if (isOver) {
      return;
    } else if (hour == null || reading.time() > hourEnds) {
      endHour();
      // A reading is of the tenth of a second before its time.
      double from = Math.max(0, reading.time() - 0.1);
      ZonedDateTime now = show.local(Instants.plusSeconds(show.start(), from));
      results.beginDay(now.toLocalDate());
      hourEnds =
          Instants.secondsBetween(
              show.start(), now.truncatedTo(ChronoUnit.HOURS).plusHours(1).toInstant());
      hour = new Tally(from);
    }
    hour.add(reading);
  }

  private synchronized void endHour() {
    if (hour != null) {
      Tally.Heard heard = hour.heard();
      results.add(new Results.Stretch(start, "all of it", heard, Set.copyOf(kinds)));
      results.add(new Results.Peak(start, heard.heaviest()));
      kinds.clear();
      hour = null;
    }
  }

  /** Enters what the judge tells it, and writes the clip of each new finding. */
  private final class Recorder implements Judge.Listener, Attachment.Factory, Attachment {
    private final ReportFolder folder;
    private final Deque<Results.Finding> unclipped = new ArrayDeque<>();
    private final RestartWatch restarts = new RestartWatch();
    private @Nullable RecentSound sound;

    Recorder(ReportFolder folder) {
      this.folder = folder;
    }

    @Override
    public Attachment attach(Engine engine, Controller controller, Resources files) {
      sound = new RecentSound(engine, CLIP_SECONDS);
      return this;
    }

    @Override
    public void onSymptom(Symptom symptom) {
      synchronized (WholeRun.this) {
        kinds.add(symptom.kind());
      }
      results
          .add(start, symptom)
          .filter(finding -> finding.number() <= MAX_CLIPS)
          .ifPresent(unclipped::add);
    }

    @Override
    public void onReading(Reading reading) {
      add(reading);
    }

    @Override
    public void onReading(Reading reading, OfflineMeter meter) {
      requireNonNull(sound).onReading(reading);
    }

    @Override
    public void onLoad(Load load) {
      if (load.second() > Math.min(WARM_UP_SECONDS, show.seconds() / 2)) {
        synchronized (WholeRun.this) {
          Optional.ofNullable(hour).ifPresent(tally -> tally.add(load));
        }
        Run.slowness(show.patch(), load).ifPresent(this::onSymptom);
      }
    }

    @Override
    public void onRestarts(RestartWatch.Window window) {
      restarts
          .judge(window, show.day(Instants.plusSeconds(show.start(), window.to())))
          .ifPresent(this::onSymptom);
    }

    @Override
    public void afterBlock(Audio block) throws IOException {
      requireNonNull(sound).add(block);
      finish();
    }

    @Override
    public void finish() throws IOException {
      while (!unclipped.isEmpty()) {
        requireNonNull(sound).save(folder.preview(unclipped.remove().media(), null, 0, 0).clip());
      }
    }
  }

  @Override
  public List<String> coverage() {
    double heard = results.stretches().stream().mapToDouble(Results.Stretch::seconds).sum();
    return List.of(
        "Nothing was sampled: the show was played from its start to %s, with %s of opening hours."
            .formatted(
                show.spoken(Instants.plusSeconds(show.start(), Math.rint(reached))),
                Show.length(heard)),
        "A finding's render line plays from the start too, and so takes as long as it took to find.");
  }

  @Override
  public void stop() {
    pool.stop();
  }

  @Override
  public void close() {
    pool.close();
  }
}
