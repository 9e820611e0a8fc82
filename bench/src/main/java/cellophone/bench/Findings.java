package cellophone.bench;

import static java.util.stream.Collectors.joining;

import java.util.LinkedHashMap;
import java.util.Map;

/** The figure that a job's check last found for each program. */
final class Findings {
  private final Map<String, Double> figures = new LinkedHashMap<>();

  void put(String program, double figure) {
    figures.put(program, figure);
  }

  /** Lists each program with its figure, which is written in that format. */
  String describe(String format) {
    return figures.entrySet().stream()
        .map(each -> each.getKey() + " " + format.formatted(each.getValue()))
        .collect(joining(", "));
  }
}
