package cellophone.control;

import static java.util.stream.Collectors.toMap;

import cellophone.engine.Engine;
import cellophone.engine.Health;
import cellophone.measures.Reading;
import cellophone.patch.Patch;
import cellophone.patch.SyncSettings;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** The figures of {@code /server/status}. */
final class Status {
  private Status() {}

  static Map<String, Object> of(
      Engine engine, Patch patch, SceneStore scenes, Map<String, List<Object>> unknown) {
    Health health = engine.health();
    Map<String, Object> status = new LinkedHashMap<>();
    status.put("time", engine.time());
    status.put("rate", patch.audio().rate());
    status.put("load", Math.round(health.load() * 1000) / 1000.0);
    status.put("xruns", health.xruns.get());
    status.put("late", health.late.get());
    status.put("dropped", health.dropped.get());
    status.put("refused", health.refused.get());
    status.put("unknown", unknown);
    status.put("device", health.device());
    status.put("sound", sound(health.reading()));
    status.put("faults", health.faults().stream().map(Health.Fault::module).toList());
    status.put(
        "mended",
        health.recoveries().entrySet().stream()
            .collect(toMap(each -> each.getKey().module(), Map.Entry::getValue, Long::sum)));
    status.put("problems", health.problems());
    status.put("open", engine.openness() > 0);
    status.put("until", health.overrideEnd());
    status.put("hours", health.hours().toJson());
    status.put("scenes", scenes.names(patch));
    status.put("scene", scenes.current());
    status.put("sync", following(engine));
    FormControls.report(engine, patch, status);
    status.put("machines", health.machines());
    return status;
  }

  private static Map<String, Object> sound(Reading reading) {
    Map<String, Object> sound = new LinkedHashMap<>();
    sound.put("loudness", tenths(reading.loudness()));
    sound.put("brightness", Math.round(reading.brightness()));
    sound.put(
        "change",
        List.of(tenths(reading.changeOverSeconds()), tenths(reading.changeOverMinutes())));
    sound.put("silent", (long) reading.silentFor());
    sound.put("unchanged", (long) reading.unchangedFor());
    return sound;
  }

  private static double tenths(double value) {
    return Math.round(value * 10) / 10.0;
  }

  private static String following(Engine engine) {
    String here = engine.health().following();
    SyncSettings.Source source = engine.patch().tempo().sync().source();
    boolean elsewhere =
        here.isEmpty()
            && source != SyncSettings.Source.NONE
            && engine.patch().cluster().localMachine() != null;
    return elsewhere ? source.title() + ", on another machine" : here;
  }
}
