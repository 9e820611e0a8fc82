package cellophone.rehearsal;

import static java.util.stream.Collectors.joining;

import cellophone.measures.Reading;
import cellophone.patch.AudioSettings;
import cellophone.patch.Patch;
import cellophone.patch.TempoModule;
import cellophone.patch.WhenRule;
import cellophone.render.Preview;
import cellophone.render.RenderJob;
import cellophone.render.RenderResult;
import cellophone.schedule.Itinerary;
import cellophone.support.Instants;
import cellophone.takes.Outcome;
import cellophone.takes.ReportFolder;
import cellophone.takes.RunningTake;
import cellophone.takes.SharedHeap;
import cellophone.takes.TakePool;
import java.io.IOException;
import java.time.Duration;
import java.time.LocalDate;
import java.util.ArrayList;
import java.util.EnumSet;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.LongConsumer;
import org.jspecify.annotations.Nullable;

/**
 * Plays a show's excerpts on all cores. What needs a second hearing is played one at a time, as the
 * excerpts come in: a long spell up to its limit, a finding for its clip, and each day's heaviest.
 */
final class ExcerptRun implements Run {
  /** An excerpt follows a silence or a standstill for so long. Only the first of a kind goes on. */
  static final double PATIENCE_SECONDS = 60;

  /** A clip begins so long before its symptom. */
  private static final double LEAD_IN_SECONDS = 5;

  private static final int MAX_NAMED = 5;

  private record Hearing(
      Tally.Heard heard, List<Symptom> symptoms, List<RestartWatch.Window> windows) {}

  private record Measured(Excerpt excerpt, Load load) {}

  private final Show show;
  private final Results results;
  private final ExcerptPlanner planner;
  private final TakePool pool;
  private final TakePool replays;
  private final RestartWatch restarts = new RestartWatch();
  private final SharedHeap heap = new SharedHeap();

  /** The uncertain symptoms that have been followed today, and have ended in time. */
  private final Set<Symptom.Key> cleared = new HashSet<>();

  private LocalDate today = LocalDate.MIN;
  private @Nullable Measured heaviestToday;
  private long clearedCount;

  /** The time limit is for one excerpt. */
  ExcerptRun(Show show, Results results, int threads, Duration limit) {
    this.show = show;
    this.results = results;
    planner = new ExcerptPlanner(show);
    pool = new TakePool(threads, limit);
    double longer = longest(show, Double.POSITIVE_INFINITY) / longest(show, PATIENCE_SECONDS);
    replays = new TakePool(1, limit.multipliedBy((long) Math.ceil(longer)));
  }

  /** The most seconds that a take plays. */
  static double longest(Show show, double patience) {
    return Math.max(
            show.excerpt() * ExcerptPlanner.FIRST_OF_THE_DAY, ExcerptPlanner.ROUND_A_CUE_SECONDS)
        + Judge.LATE_SECONDS
        + Math.min(patience, Judge.longestLimit(show.alerts()))
        + 2;
  }

  @Override
  public void play(ReportFolder folder, LongConsumer progress) throws IOException {
    pool.run(
        planner,
        (excerpt, take) -> listen(excerpt, excerpt.seconds(), PATIENCE_SECONDS, take),
        (excerpt, outcome) -> {
          addOutcome(excerpt, outcome, folder);
          progress.accept((long) Instants.secondsBetween(show.start(), excerpt.start().at()));
        });
    measureHeaviestAgain(folder);
  }

  private RenderJob job(Excerpt excerpt, double seconds) {
    return RenderJob.toMeasure(
            show.patch(), show.start(), show.patch().audio().samples(seconds), pool.threadsATake())
        .with(show.sensors())
        .joining(excerpt.moment());
  }

  private Hearing listen(Excerpt excerpt, double length, double patience, RunningTake take)
      throws IOException {
    Tally tally = new Tally(0);
    Map<Symptom.Key, Symptom> symptoms = new LinkedHashMap<>();
    List<RestartWatch.Window> windows = new ArrayList<>();
    Judge.Listener listener =
        new Judge.Listener() {
          @Override
          public void onSymptom(Symptom symptom) {
            symptoms.putIfAbsent(symptom.key(), symptom);
          }

          @Override
          public void onReading(Reading reading) {
            tally.add(reading);
          }

          @Override
          public void onLoad(Load load) {
            tally.add(load);
          }

          @Override
          public void onRestarts(RestartWatch.Window window) {
            windows.add(window);
          }
        };
    RenderResult unused =
        heap.render(
            job(excerpt, longest(show, patience)),
            take,
            (engine, controller, files) ->
                new Judge(engine, controller, length, patience, listener));
    return new Hearing(tally.heard(), List.copyOf(symptoms.values()), windows);
  }

  private void addOutcome(Excerpt excerpt, Outcome<Hearing> outcome, ReportFolder folder)
      throws IOException {
    Show.Start start = excerpt.start();
    if (show.day(start.at()).isAfter(today)) {
      measureHeaviestAgain(folder);
      today = show.day(start.at());
      results.beginDay(today);
      cleared.clear();
    }
    Set<Symptom.Kind> kinds = EnumSet.noneOf(Symptom.Kind.class);
    for (Itinerary.Event refusal : excerpt.refusals()) {
      double before = Instants.secondsBetween(start.at(), refusal.at());
      kinds.add(Symptom.Kind.FAULT);
      report(
          excerpt, Symptom.at(before, Symptom.Kind.FAULT, Symptom.REFUSAL, refusal.what()), folder);
    }
    Tally.Heard heard = new Tally(0).heard();
    if (outcome instanceof Outcome.Done<Hearing> done) {
      heard = done.result().heard;
      List<Symptom> symptoms = new ArrayList<>(done.result().symptoms);
      done.result().windows.forEach(each -> restarts.judge(each, today).ifPresent(symptoms::add));
      for (Symptom symptom : symptoms) {
        if (Instants.plusSeconds(start.at(), symptom.began()).isBefore(show.end())
            && judge(excerpt, symptom, folder)) {
          kinds.add(symptom.kind());
        }
      }
      if (heaviestToday == null || heard.heaviest().cores() > heaviestToday.load.cores()) {
        heaviestToday = new Measured(excerpt, heard.heaviest());
      }
    } else if (outcome instanceof Outcome.Failed<Hearing> failed) {
      Symptom symptom = Run.failure(failed, 0);
      kinds.add(symptom.kind());
      results.add(start, symptom);
    }
    results.add(new Results.Stretch(start, excerpt.why(), heard, Set.copyOf(kinds)));
  }

  /** Returns whether the symptom counts. */
  private boolean judge(Excerpt excerpt, Symptom symptom, ReportFolder folder) throws IOException {
    if (results.addIfRepeat(symptom)) {
      return true;
    }
    Optional<Symptom> certain =
        symptom.isCertain() ? Optional.of(symptom) : follow(excerpt, symptom);
    if (certain.isPresent()) {
      report(excerpt, certain.get(), folder);
    }
    return certain.isPresent();
  }

  /** Plays the excerpt again until the spell ends or passes its limit, once a day for each key. */
  private Optional<Symptom> follow(Excerpt excerpt, Symptom suspected) throws IOException {
    Optional<Symptom> certain = Optional.empty();
    if (cleared.add(suspected.key())) {
      certain =
          playAgain(
                  excerpt,
                  (same, take) -> listen(same, same.seconds(), Double.POSITIVE_INFINITY, take))
              .stream()
              .flatMap(heard -> heard.symptoms.stream())
              .filter(each -> each.key().equals(suspected.key()))
              .findFirst();
    }
    clearedCount += certain.isEmpty() && !replays.isStopped() ? 1 : 0;
    return certain;
  }

  private void report(Excerpt excerpt, Symptom symptom, ReportFolder folder) throws IOException {
    Results.Finding finding = results.add(excerpt.start(), symptom).orElse(null);
    if (finding == null || finding.number() > MAX_CLIPS) {
      return;
    }
    AudioSettings audio = show.patch().audio();
    double from = Math.max(0, symptom.began() - LEAD_IN_SECONDS);
    Preview.Request preview =
        folder.preview(
            finding.media(), null, audio.samples(from), audio.samples(from + CLIP_SECONDS));
    Optional<RenderResult> played =
        playAgain(
            excerpt, (same, take) -> heap.render(job(same, from + CLIP_SECONDS), take, preview));
    if (played.isEmpty()) {
      folder.removeMedia(finding.media());
    }
  }

  /** The first measure may have been taken before the code was compiled, or in a bad moment. */
  private void measureHeaviestAgain(ReportFolder folder) throws IOException {
    Measured first = heaviestToday;
    heaviestToday = null;
    if (first == null) {
      return;
    }
    Patch patch = first.excerpt.moment().patch();
    if (!results.isHeaviest(first.load) && Run.slowness(patch, first.load).isEmpty()) {
      return;
    }
    double length = Math.max(show.excerpt(), first.load.second());
    Optional<Hearing> second =
        playAgain(first.excerpt, (same, take) -> listen(same, length, 0, take));
    if (second.isPresent()) {
      Load other = second.get().heard.heaviest();
      Load load = other.cores() < first.load.cores() ? other : first.load;
      results.add(new Results.Peak(first.excerpt.start(), load));
      Optional<Symptom> slow = Run.slowness(patch, load);
      if (slow.isPresent()) {
        report(first.excerpt, slow.get(), folder);
      }
    }
  }

  /** Empty if the rehearsal has been stopped, or if the take fails, which is a finding. */
  private <R> Optional<R> playAgain(Excerpt excerpt, TakePool.Work<Excerpt, R> work)
      throws IOException {
    List<R> done = new ArrayList<>();
    replays.run(
        List.of(excerpt).iterator(),
        work,
        (same, outcome) -> {
          if (outcome instanceof Outcome.Done<R> ended) {
            done.add(ended.result());
          } else if (outcome instanceof Outcome.Failed<R> failed) {
            results.add(same.start(), Run.failure(failed, 0));
          }
        });
    return done.stream().findFirst();
  }

  @Override
  public List<String> coverage() {
    List<Results.Stretch> stretches = results.stretches();
    double heard = stretches.stream().mapToDouble(Results.Stretch::seconds).sum();
    ExcerptPlanner.Counts counts = planner.counts();
    List<String> said = new ArrayList<>();
    said.add(
        "This is a sample: %s of sound were played, in %d %s."
                .formatted(
                    Show.length(heard),
                    stretches.size(),
                    stretches.size() == 1 ? "excerpt" : "excerpts")
            + (pool.isStopped()
                ? ""
                : " That stands for %s of opening hours, which were gone through without sound (cues: %d, sections: %d, firings of rules: %d)."
                    .formatted(
                        Show.length(counts.openSeconds()),
                        counts.cues(),
                        counts.sections(),
                        counts.firings())));
    said.add(
        "An excerpt lasts %s, and the first of each day %s; it goes on while it is silent or stands still. There is one for each open hour and each cue, and each day one for each kind of section, each rule that fires, each sensor's highest reading, the end of each long morph and the end of its hours."
            .formatted(
                Show.length(show.excerpt()),
                Show.length(show.excerpt() * ExcerptPlanner.FIRST_OF_THE_DAY)));
    said.add(
        "Each is a fresh start with that moment's values, season and section: the automata begin anew. So what builds up over minutes or days, and what happens between two excerpts, shows only with --whole.");
    if (clearedCount > 0) {
      said.add(
          "%d excerpts were silent or stood still for over a minute, and are no finding: the first of their kind on each day went on in time."
              .formatted(clearedCount));
    }
    addUnfollowed(said);
    return said;
  }

  private void addUnfollowed(List<String> said) {
    List<WhenRule> rules = planner.unfollowedRules();
    if (!rules.isEmpty()) {
      said.add(
          "These rules go by values that only playing gives, so they act within an excerpt, but what they did before it is not known: those that send "
              + named(rules.stream().map(rule -> rule.messages().get(0).toString()).toList())
              + ".");
    }
    if (show.patch().module(TempoModule.KEY).followed().findAny().isPresent()) {
      said.add("The tempo follows a value, so the times of sections in beats are estimates.");
    }
    if (!planner.unheardSections().isEmpty()) {
      said.add(
          "These sections never came up while it was open: "
              + named(planner.unheardSections())
              + ".");
    }
  }

  private static String named(List<String> names) {
    return names.stream().limit(MAX_NAMED).collect(joining(", "))
        + (names.size() > MAX_NAMED ? " and " + (names.size() - MAX_NAMED) + " more" : "");
  }

  @Override
  public void stop() {
    replays.stop();
    pool.stop();
  }

  @Override
  public void close() {
    replays.close();
    pool.close();
  }
}
