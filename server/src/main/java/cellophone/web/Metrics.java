package cellophone.web;

import static java.util.stream.Collectors.counting;
import static java.util.stream.Collectors.groupingBy;
import static java.util.stream.Collectors.toMap;

import cellophone.engine.Engine;
import cellophone.engine.Health;
import cellophone.measures.Reading;
import java.lang.management.ManagementFactory;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;

/** The figures of {@code /metrics}, in Prometheus's text format. */
final class Metrics {
  private final StringBuilder text = new StringBuilder();

  private Metrics() {}

  static String of(Engine engine) {
    Health health = engine.health();
    Runtime java = Runtime.getRuntime();
    Metrics all = new Metrics();
    all.add(
        "played_seconds_total",
        "Of the piece, since it first began.",
        (double) engine.time() / engine.patch().audio().rate());
    List<Health.Problem> problems = health.problemsWithKinds();
    all.add("problems", "What /health lists.", problems.size());
    all.addLabelled(
        "problems_by_kind",
        "What /health lists, for each kind that it has.",
        "kind",
        problems.stream().collect(groupingBy(Health.Problem::kind, counting())));
    all.add("open", "From 0 while closed to 1 while open.", engine.openness());
    Reading sound = health.reading();
    all.add("loudness_lufs", "Of the last three seconds; -120 in silence.", sound.loudness());
    all.add("silent_seconds", "Since the last sound.", sound.silentFor());
    all.add("unchanged_seconds", "Since the sound last changed.", sound.unchangedFor());
    all.add("sound_card", "1 while one plays.", health.device().equals("none") ? 0 : 1);
    all.add("load_ratio", "Of the busier stage. At 1 it cannot keep up.", health.load());
    all.add(
        "block_p999_seconds",
        "The time within which 99.9 % of all blocks were made.",
        health.blockSeconds(0.999));
    all.add(
        "recent_block_p999_seconds",
        "The same over the last five to ten minutes.",
        health.recentBlockSeconds(0.999));
    all.add("xruns_total", "Gaps in the sound.", health.xruns.get());
    all.add(
        "late_frames_total",
        "Frames that reached a synth after their time, and rules that acted after theirs.",
        health.late.get());
    all.add("dropped_total", "Frames that there was no room or no time for.", health.dropped.get());
    all.add("refused_total", "Packets that were turned away.", health.refused.get());
    all.add("heap_bytes", "In use, garbage included.", java.totalMemory() - java.freeMemory());
    all.add("threads", "Of the process.", ManagementFactory.getThreadMXBean().getThreadCount());
    all.addLabelled(
        "mended_total",
        "Restarts of a module, or of its orbit.",
        "module",
        health.recoveries().entrySet().stream()
            .collect(toMap(each -> each.getKey().module(), Map.Entry::getValue, Long::sum)));
    return all.text.toString();
  }

  private void add(String name, String help, Number value) {
    describe(name, help);
    text.append("cellophone_%s %s\n".formatted(name, value));
  }

  /** The label's values are kinds or names of modules, which need no escaping. */
  private void addLabelled(String name, String help, String label, Map<String, Long> counts) {
    describe(name, help);
    new TreeMap<>(counts)
        .forEach(
            (value, count) ->
                text.append("cellophone_%s{%s=\"%s\"} %s\n".formatted(name, label, value, count)));
  }

  private void describe(String name, String help) {
    text.append(
        "# HELP cellophone_%s %s\n# TYPE cellophone_%1$s %s\n"
            .formatted(name, help, name.endsWith("_total") ? "counter" : "gauge"));
  }
}
