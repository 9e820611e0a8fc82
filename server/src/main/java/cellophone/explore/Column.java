package cellophone.explore;

import cellophone.measures.CellMeasures;
import cellophone.measures.Measures;
import cellophone.measures.ViewMeasures;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;

/** A measure of a take, which the sheet shows and sorts by, and {@code takes.json} holds. */
enum Column {
  CHANGE("change", "%.1f dB", all -> all.sound().changeOverSeconds()),
  LATE_CHANGE("late change", "%.1f dB", all -> all.sound().lateChange()),
  DRIFT("change over minutes", "%.1f dB", all -> all.sound().changeOverMinutes()),
  LOUDNESS("loudness", "%.1f LUFS", all -> all.sound().loudness()),
  RANGE("range", "%.1f LU", all -> all.sound().range()),
  PEAK("true peak", "%.1f dB", all -> all.sound().truePeak()),
  BRIGHTNESS("brightness", "%.0f Hz", all -> all.sound().brightness()),
  SILENT("silent", "%.0f %%", all -> 100 * all.sound().silentShare()),
  ACTIVITY("cells changing", "%.1f %%", all -> 100 * mean(all, CellMeasures::activity)),
  VARIETY("cells varied", "%.1f %%", all -> 100 * mean(all, CellMeasures::variety)),
  FLASHES("flashes", "%.0f /s", Column::flashes);

  /** The change over minutes compares stretches of 20 s. */
  private static final double TWO_STRETCHES = 40;

  final String label;
  final String format;

  @SuppressWarnings("ImmutableEnumChecker") // the functions hold no state
  private final ToDoubleFunction<Measures> reader;

  Column(String label, String format, ToDoubleFunction<Measures> reader) {
    this.label = label;
    this.format = format;
    this.reader = reader;
  }

  double of(Measures measures) {
    return Math.rint(100 * reader.applyAsDouble(measures)) / 100 + 0.0;
  }

  boolean suits(Measures measures) {
    return switch (this) {
      case DRIFT -> measures.sound().seconds() >= TWO_STRETCHES;
      case ACTIVITY, VARIETY -> !measures.cells().isEmpty();
      case FLASHES -> !measures.cells().isEmpty() || !measures.views().isEmpty();
      default -> true;
    };
  }

  private static double mean(Measures measures, ToDoubleFunction<CellMeasures> measure) {
    return measures.cells().values().stream().mapToDouble(measure).average().orElse(0);
  }

  /** Where there are views, the cells are seen through those. */
  private static double flashes(Measures measures) {
    IntStream counts =
        measures.views().isEmpty()
            ? measures.cells().values().stream().mapToInt(CellMeasures::mostFlashes)
            : measures.views().values().stream().mapToInt(ViewMeasures::mostFlashes);
    return counts.max().orElse(0);
  }
}
