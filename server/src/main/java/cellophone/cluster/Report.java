package cellophone.cluster;

import cellophone.patch.Json;
import java.io.IOException;
import java.util.Map;

/**
 * What a machine tells the others of itself, about once a second.
 *
 * @param playing whether it has a piece
 * @param time of its check; while it has no piece, of its saved state. -1 for none
 * @param figures for the status
 */
record Report(boolean playing, long time, long checksum, Doubt doubt, Map<String, Object> figures) {
  /** What a machine knows against its own state. */
  enum Doubt {
    NONE,
    /** It has just joined. */
    UNPROVEN,
    /** It has missed something. */
    STRAYED
  }

  Map<String, Object> written() {
    return Map.of(
        "report", playing, "at", time, "sum", checksum, "doubt", doubt.name(), "figures", figures);
  }

  static Report read(Json.Value written) throws IOException {
    return new Report(
        written.get("report").isTrue(),
        written.get("at").whole(),
        written.get("sum").whole(),
        Doubt.valueOf(written.get("doubt").text()),
        written.get("figures").plainFields());
  }
}
