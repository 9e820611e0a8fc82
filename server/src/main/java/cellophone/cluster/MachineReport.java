package cellophone.cluster;

import cellophone.support.Json;
import java.io.IOException;
import java.util.Map;

/**
 * What a machine broadcasts about itself, about once a second.
 *
 * @param playing whether it has a session
 * @param time the sample of its checksum or, without a session, of its saved state; -1 for none
 * @param figures its entry in the status
 */
record MachineReport(
    boolean playing, long time, long checksum, Trust trust, Map<String, Object> figures) {
  /** How far a machine trusts its own state, best first. */
  enum Trust {
    VERIFIED,
    /** It has taken another's state, and has not yet compared checksums. */
    UNVERIFIED,
    /** It has missed a command, or lost a comparison. */
    DIVERGED
  }

  Map<String, Object> toJson() {
    return Map.of(
        "report", playing, "at", time, "sum", checksum, "doubt", trust.name(), "figures", figures);
  }

  static MachineReport read(Json.Value json) throws IOException {
    return new MachineReport(
        json.get("report").isTrue(),
        json.get("at").integer(),
        json.get("sum").integer(),
        Trust.valueOf(json.get("doubt").text()),
        json.get("figures").plainFields());
  }
}
