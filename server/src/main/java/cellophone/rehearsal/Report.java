package cellophone.rehearsal;

import cellophone.api.ModuleType;
import cellophone.builtin.Sensor;
import cellophone.measures.Loudness;
import cellophone.patch.Alerts;
import cellophone.patch.ModulePlan;
import cellophone.picture.View;
import cellophone.support.Instants;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;

/**
 * All that a rehearsal has to say, in the words that the page, the JSON and the terminal share.
 *
 * @param isComplete false if it was stopped
 * @param coverage sentences on what was played
 */
record Report(
    Show show,
    boolean isComplete,
    List<Results.Finding> findings,
    List<Results.Stretch> stretches,
    Optional<Results.Peak> heaviest,
    List<String> coverage) {

  String verdict() {
    String count =
        switch (findings.size()) {
          case 0 -> "No findings";
          case 1 -> "1 finding";
          default -> findings.size() + " findings";
        };
    if (stretches.isEmpty() && findings.isEmpty()) {
      return isComplete
          ? "The gallery is never open in that time, so nothing was played."
          : "It was stopped before anything was played.";
    } else if (isComplete || stretches.isEmpty()) {
      return count + ".";
    }
    Results.Stretch last = stretches.get(stretches.size() - 1);
    return "%s up to %s, where it was stopped. The rest has not been rehearsed."
        .formatted(count, show.spoken(Instants.plusSeconds(last.take().at(), last.heard().to())));
  }

  /** What is no finding only because the patch sets no limit. */
  List<String> unjudged() {
    Alerts alerts = show.alerts();
    List<String> said = new ArrayList<>();
    if (alerts.silence() == 0) {
      said.add("Silence was not judged, since alerts.silence is 0.");
    }
    if (alerts.louder() == null) {
      said.add("The level was not judged, since the patch has no alerts.louder.");
    }
    if (alerts.unchanged() == 0) {
      said.add(
          "A sound that stays the same was not judged, since the patch has no alerts.unchanged; frozen cells were.");
    }
    return said;
  }

  /** What stood in for the world outside, and what else was left out. */
  List<String> assumptions() {
    List<String> said = new ArrayList<>(unjudged());
    Set<String> scripted = show.sensors().sensors();
    List<String> resting =
        modules(Sensor.class).filter(sensor -> !scripted.contains(sensor)).toList();
    if (!scripted.isEmpty()) {
      said.add(
          "These sensors followed the %s: %s."
              .formatted(
                  show.sensors().isSteady() ? "table" : "journal", String.join(", ", scripted)));
    }
    if (!resting.isEmpty()) {
      said.add(
          "These sensors were at rest, as in an empty room: %s. --sensors gives them readings."
              .formatted(String.join(", ", resting)));
    }
    if (modules(View.class).findAny().isEmpty()) {
      said.add("Flashes were not judged, since the patch has no module of type 'view'.");
    }
    said.add(
        "Nothing else came from outside: no message, tracker, MIDI or sound input, and no restart.");
    return said;
  }

  private Stream<String> modules(Class<? extends ModuleType> type) {
    return show.patch().modules().values().stream()
        .filter(module -> type.isInstance(module.type()))
        .map(ModulePlan::key);
  }

  Optional<String> load() {
    return heaviest.map(
        peak ->
            "The heaviest second, on %s, needs %s."
                .formatted(show.spoken(peak.at()), peak.load().describe(cores())));
  }

  Optional<Results.Stretch> loudest() {
    return stretches.stream()
        .filter(each -> each.heard().loudest() > Loudness.FLOOR)
        .max(Comparator.comparingDouble(each -> each.heard().loudest()));
  }

  private static int cores() {
    return Runtime.getRuntime().availableProcessors();
  }

  String command(Results.Stretch stretch) {
    return show.command(stretch.take(), Math.max(show.excerpt(), stretch.heard().to()));
  }

  String command(Results.Peak peak) {
    return show.command(peak.take(), Math.max(show.excerpt(), peak.load().second()));
  }

  Map<String, Object> toJson() {
    Map<String, Object> json = new LinkedHashMap<>();
    json.put("piece", show.patch().title());
    json.put("seed", show.patch().seed());
    json.put("from", show.written(show.start()));
    json.put("to", show.written(show.end()));
    json.put("whole", show.isWhole());
    json.put("complete", isComplete);
    json.put("findings", findings.stream().map(this::toJson).toList());
    heaviest.ifPresent(peak -> json.put("heaviest", toJson(peak)));
    json.put("notes", Stream.concat(coverage.stream(), assumptions().stream()).toList());
    json.put("played", stretches.stream().map(this::toJson).toList());
    return json;
  }

  private Map<String, Object> toJson(Results.Finding finding) {
    Map<String, Object> json = new LinkedHashMap<>();
    json.put("kind", finding.kind().toString());
    json.put("at", show.written(finding.at()));
    json.put("text", finding.text());
    json.put("days", finding.days());
    json.put("last", finding.last().toString());
    json.put("render", finding.command());
    return json;
  }

  private Map<String, Object> toJson(Results.Peak peak) {
    Map<String, Object> json = new LinkedHashMap<>();
    json.put("at", show.written(peak.at()));
    json.put("audio", rounded(peak.load().audio()));
    json.put("control", rounded(peak.load().control()));
    json.put("cores", cores());
    json.put("share", rounded(peak.load().cores() / cores()));
    json.put("render", command(peak));
    return json;
  }

  private Map<String, Object> toJson(Results.Stretch stretch) {
    Map<String, Object> json = new LinkedHashMap<>();
    json.put("at", show.written(stretch.from()));
    json.put("why", stretch.why());
    json.put("seconds", rounded(stretch.seconds()));
    json.put("loudness", rounded(stretch.heard().loudness()));
    json.put("loudest", rounded(stretch.heard().loudest()));
    json.put("change", rounded(stretch.heard().change()));
    json.put("kinds", stretch.kinds().stream().sorted().map(Object::toString).toList());
    return json;
  }

  private static double rounded(double value) {
    return Math.rint(10_000 * value) / 10_000;
  }
}
