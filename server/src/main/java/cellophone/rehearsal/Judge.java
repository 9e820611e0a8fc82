package cellophone.rehearsal;

import static java.util.stream.Collectors.joining;

import cellophone.api.NumberType;
import cellophone.control.AlertWatch;
import cellophone.control.Controller;
import cellophone.control.FormControls;
import cellophone.engine.Engine;
import cellophone.engine.Health;
import cellophone.measures.CellMeasures;
import cellophone.measures.FlashCounter;
import cellophone.measures.Measures;
import cellophone.measures.Reading;
import cellophone.patch.Alerts;
import cellophone.patch.AudioSettings;
import cellophone.render.Attachment;
import cellophone.render.OfflineMeter;
import cellophone.support.LruMap;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Supplier;
import java.util.stream.Stream;

/**
 * Listens to one take for what the live alerts would report, and for frozen cells, flashes and
 * faults. It ends the take after its length, unless a silence or a standstill is going on.
 */
final class Judge implements Attachment {
  /**
   * A standstill of the sound shows up to 16 s after the cells', so it may begin this much later.
   */
  static final double LATE_SECONDS = 20;

  /** How long cells may be frozen where the patch has no {@code alerts.unchanged}, and at least. */
  private static final double FROZEN_SECONDS = 300;

  private static final double LEAST_FROZEN_SECONDS = 60;

  /** Restarts are counted over so long, or until the section or the scene changes. */
  private static final double WINDOW_SECONDS = 20;

  /** These problems are judged here, or are no fault of the patch. */
  private static final Set<String> NO_FAULTS =
      Set.of("silence", "louder", "unchanged", "module", "held");

  /** Is called on the thread of the take. */
  interface Listener {
    void onSymptom(Symptom symptom);

    /** For each tenth of a second in which the gallery is open. */
    void onReading(Reading reading);

    void onLoad(Load load);

    void onRestarts(RestartWatch.Window window);
  }

  /** A state that is a symptom once it has lasted. */
  private static final class Spell {
    double began;
    double lasted;
    String setting = "";
    boolean isReported;
  }

  private final Engine engine;
  private final Controller controller;
  private final Alerts alerts;
  private final AlertWatch watch;
  private final double length;
  private final double patience;
  private final Listener listener;
  private final Map<Symptom.Key, Spell> spells = new HashMap<>();
  private final Map<String, Boolean> reportedFaults = LruMap.create(1000);

  /** By automaton, the seconds for which it has stood still while the gallery was open. */
  private final Map<String, Integer> frozenFor = new HashMap<>();

  /** By automaton, the window in progress. */
  private final Map<String, RestartWatch.Window> windows = new TreeMap<>();

  private final Map<String, Long> restartsBefore = new HashMap<>();

  private long readings;
  private double now;
  private long controlNanos;
  private long audioNanos;

  /**
   * @param length in seconds; infinite for a take that is to go on through closings
   * @param patience the seconds after which a spell is reported as uncertain, and left off
   */
  Judge(Engine engine, Controller controller, double length, double patience, Listener listener) {
    this.engine = engine;
    this.controller = controller;
    this.length = length;
    this.patience = patience;
    this.listener = listener;
    alerts = engine.patch().automation().alerts();
    watch = new AlertWatch(engine);
    holdForNextLook();
  }

  /**
   * The cells are judged each second, and must not then be ahead by as much as a thread has run.
   */
  private void holdForNextLook() {
    AudioSettings audio = engine.output();
    engine.holdControlAt(engine.time() + audio.rate() - 2L * audio.block());
  }

  static double frozenLimit(Alerts alerts) {
    return alerts.unchanged() == 0
        ? FROZEN_SECONDS
        : Math.max(LEAST_FROZEN_SECONDS, alerts.unchanged());
  }

  /** The longest that any spell must last. */
  static double longestLimit(Alerts alerts) {
    return Math.max(alerts.silence(), frozenLimit(alerts));
  }

  @Override
  public void onReading(Reading reading, OfflineMeter meter) {
    now = reading.time();
    watch.accept(reading);
    if (isOpen()) {
      listener.onReading(reading);
    }
    judgeSound(reading);
    if (++readings % 10 == 0) {
      if (isOpen()) {
        judgePictures(meter.measures());
        listener.onLoad(new Load(now, controlNanos * 1e-9, audioNanos * 1e-9));
      }
      controlNanos = 0;
      audioNanos = 0;
      judgeFaults();
      holdForNextLook();
    }
  }

  private boolean isOpen() {
    return engine.openness() == 1;
  }

  private void judgeSound(Reading reading) {
    follow(
        Symptom.Kind.SILENT,
        "",
        watch.unmeantSilence(),
        alerts.silence(),
        () ->
            "it is open, but %s for more than %s"
                .formatted(
                    engine.isSilenced() ? "muted" : "silent", Show.length(alerts.silence())));
    follow(
        Symptom.Kind.UNCHANGING,
        "",
        alerts.unchanged() == 0 ? 0 : reading.unchangedFor(),
        alerts.unchanged(),
        () -> "its sound does not change for more than " + Show.length(alerts.unchanged()));
    Double louder = alerts.louder();
    if (louder != null) {
      note(
          Symptom.Kind.LOUD,
          "",
          reading.loudness() > louder,
          () -> "it is louder than " + NumberType.format(louder) + " LUFS");
    }
  }

  private void judgePictures(Measures measures) {
    double limit = frozenLimit(alerts);
    measures
        .cells()
        .forEach(
            (name, cells) -> {
              countRestarts(name, cells.restarts());
              boolean stands = cells.state().compareTo(CellMeasures.State.FROZEN) >= 0;
              frozenFor.put(name, stands ? frozenFor.getOrDefault(name, 0) + 1 : 0);
              follow(
                  Symptom.Kind.UNCHANGING,
                  name,
                  frozenFor.getOrDefault(name, 0),
                  limit,
                  () ->
                      "the cells of '%s' are %s for more than %s"
                          .formatted(
                              name,
                              cells.state().name().toLowerCase(Locale.ROOT),
                              Show.length(limit)));
            });
    measures
        .views()
        .forEach(
            (name, view) ->
                note(
                    Symptom.Kind.FLASHING,
                    name,
                    view.flashingUntil() > now - 1.5,
                    () ->
                        "the view '%s' flashes more than %d times a second"
                            .formatted(name, FlashCounter.LIMIT)));
  }

  private void countRestarts(String automaton, long soFar) {
    RestartWatch.Window open = windows.get(automaton);
    String setting = setting();
    if (open == null || !open.setting().equals(setting) || now - open.to() > 1.5) {
      // The second in which the setting changed, or the gallery opened, belongs to no window.
      endWindow(automaton);
      windows.put(automaton, new RestartWatch.Window(automaton, setting, now, now, 0));
    } else {
      long restarts = open.restarts() + soFar - restartsBefore.getOrDefault(automaton, 0L);
      windows.put(
          automaton, new RestartWatch.Window(automaton, setting, open.from(), now, restarts));
      if (now - open.from() >= WINDOW_SECONDS) {
        endWindow(automaton);
        windows.put(automaton, new RestartWatch.Window(automaton, setting, now, now, 0));
      }
    }
    restartsBefore.put(automaton, soFar);
  }

  private void endWindow(String automaton) {
    RestartWatch.Window window = windows.remove(automaton);
    if (window != null && window.to() > window.from()) {
      listener.onRestarts(window);
    }
  }

  private void judgeFaults() {
    for (Health.Fault fault : engine.health().allFaults()) {
      if (fault.time() < engine.time()) {
        reportFault(fault.module(), fault.toString());
      }
    }
    for (Health.Problem problem : engine.health().problemsWithKinds()) {
      if (!NO_FAULTS.contains(problem.kind())) {
        reportFault(problem.kind(), problem.text());
      }
    }
  }

  private void reportFault(String subject, String text) {
    if (reportedFaults.put(text, true) == null) {
      listener.onSymptom(Symptom.at(now, Symptom.Kind.FAULT, subject, text));
    }
  }

  /** For a state that is a symptom at once. */
  private void note(Symptom.Kind kind, String subject, boolean holds, Supplier<String> text) {
    follow(kind, subject, holds ? Double.MIN_NORMAL : 0, 0, text);
  }

  /** Reports a spell once, when it has lasted longer than the limit or the patience. */
  private void follow(
      Symptom.Kind kind, String subject, double lasted, double limit, Supplier<String> text) {
    Symptom.Key key = new Symptom.Key(kind, subject, "");
    if (lasted <= 0) {
      spells.remove(key);
      return;
    }
    Spell spell = spells.get(key);
    if (spell == null || lasted < spell.lasted) {
      spell = new Spell();
      spell.began = Math.max(0, now - lasted);
      spell.setting = setting();
      spells.put(key, spell);
    }
    spell.lasted = lasted;
    if (!spell.isReported && lasted > Math.min(limit, patience)) {
      spell.isReported = true;
      listener.onSymptom(
          new Symptom(kind, subject, spell.setting, spell.began, now, lasted > limit, text.get()));
    }
  }

  private String setting() {
    String section = FormControls.section(engine).orElse("");
    String scene = controller.scenes().current();
    return Stream.of(
            section.isEmpty() ? "" : "the section '" + section + "'",
            scene.isEmpty() || scene.equals(section) ? "" : "the scene '" + scene + "'")
        .filter(each -> !each.isEmpty())
        .collect(joining(" and "));
  }

  @Override
  public boolean timesStages() {
    return true;
  }

  @Override
  public void onStageTimes(long control, long audio) {
    controlNanos += control;
    audioNanos += audio;
  }

  @Override
  public boolean hasHeardEnough() {
    return Double.isFinite(length)
        && (!isOpen()
            || (now >= length
                && spells.values().stream()
                    .allMatch(each -> each.isReported || each.began > length + LATE_SECONDS)));
  }

  @Override
  public void finish() {
    List.copyOf(windows.keySet()).forEach(this::endWindow);
    judgeFaults();
  }
}
