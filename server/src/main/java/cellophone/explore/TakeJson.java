package cellophone.explore;

import cellophone.api.Names;
import cellophone.measures.Measures;
import cellophone.takes.Outcome;
import cellophone.takes.ShellLine;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.stream.Stream;

/** One entry of {@code takes.json}. */
final class TakeJson {
  private TakeJson() {}

  static Map<String, Object> of(Take take, Plan plan) {
    Map<String, Object> set = new LinkedHashMap<>();
    take.set().forEach((address, value) -> set.put(address, value.plain()));
    Map<String, Object> json = new LinkedHashMap<>();
    json.put("take", take.point().number());
    json.put("set", set);
    json.put("seed", take.seed());
    json.put("score", take.score());
    if (take.outcome() instanceof Outcome.Done<Measures> done) {
      json.put("measures", measures(done.result()));
      json.put("cells", cells(done.result()));
    } else if (take.outcome() instanceof Outcome.Failed<Measures> failed) {
      json.put("failed", Names.canonical(failed.cause().name()));
      json.put("why", failed.why());
    }
    json.put(
        "command",
        ShellLine.of(
            Stream.concat(plan.renderCommand().stream(), take.flags(plan).stream()).toList()));
    return json;
  }

  private static Map<String, Object> measures(Measures measures) {
    Map<String, Object> json = new LinkedHashMap<>();
    Stream.of(Column.values())
        .filter(column -> column.suits(measures))
        .forEach(column -> json.put(column.label.replace(' ', '-'), column.of(measures)));
    return json;
  }

  private static Map<String, Object> cells(Measures measures) {
    Map<String, Object> json = new LinkedHashMap<>();
    measures
        .cells()
        .forEach(
            (name, cells) ->
                json.put(
                    name,
                    Map.of(
                        "state", Names.canonical(Score.state(cells).name()),
                        "restarts", cells.restarts())));
    return json;
  }
}
