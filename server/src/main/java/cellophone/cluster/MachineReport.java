package cellophone.cluster;

import cellophone.support.Json;
import java.io.IOException;
import java.util.Map;

/**
 * What a machine tells the others of itself, about once a second.
 *
 * @param playing whether it has a piece
 * @param time of its check; while it has no piece, of its saved state. -1 for none
 * @param figures for the status
 */
record MachineReport(
    boolean playing, long time, long checksum, Trust trust, Map<String, Object> figures) {
  /** What a machine knows against its own state. */
  enum Trust {
    NONE,
    /** It has just joined. */
    UNPROVEN,
    /** It has missed something. */
    STRAYED
  }

  Map<String, Object> toJson() {
    return Map.of(
        "report", playing, "at", time, "sum", checksum, "doubt", trust.name(), "figures", figures);
  }

  static MachineReport read(Json.Value written) throws IOException {
    return new MachineReport(
        written.get("report").isTrue(),
        written.get("at").integer(),
        written.get("sum").integer(),
        Trust.valueOf(written.get("doubt").text()),
        written.get("figures").plainFields());
  }
}
