package cellophone.measures;

import static java.util.stream.Collectors.joining;

import java.util.Map;

/**
 * All the measures of a stretch of a piece.
 *
 * @param cells by the name of each automaton, in the patch's order
 * @param views likewise
 */
public record Measures(
    SoundMeasures sound, Map<String, CellMeasures> cells, Map<String, ViewMeasures> views) {
  /** One line. */
  @Override
  public String toString() {
    return sound
        + cells.entrySet().stream()
            .map(each -> "; '%s' is %s".formatted(each.getKey(), each.getValue()))
            .collect(joining())
        + views.entrySet().stream()
            .map(each -> "; '%s' %s".formatted(each.getKey(), each.getValue()))
            .collect(joining());
  }
}
