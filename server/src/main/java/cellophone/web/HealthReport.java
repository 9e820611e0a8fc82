package cellophone.web;

import cellophone.engine.Health;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;

/** The JSON fields that {@code /health} and the webhook have in common. */
final class HealthReport {
  private HealthReport() {}

  /** A map that the caller may add to. The kinds are in the order of their problems. */
  static Map<String, Object> of(List<Health.Problem> problems) {
    Map<String, Object> json = new TreeMap<>();
    json.put("ok", problems.isEmpty());
    json.put("problems", problems.stream().map(Health.Problem::text).toList());
    if (!problems.isEmpty()) {
      json.put("kinds", problems.stream().map(Health.Problem::kind).toList());
    }
    return json;
  }
}
