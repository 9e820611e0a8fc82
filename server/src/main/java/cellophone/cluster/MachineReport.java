package cellophone.cluster;

import cellophone.patch.Omissions;
import cellophone.patch.Patch;
import cellophone.support.Json;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/**
 * What a machine broadcasts about itself, about once a second.
 *
 * @param playing whether it has a session
 * @param time the sample of its checksum or, without a session, of its saved state; -1 for none
 * @param figures its entry in the status
 * @param text a digest of the texts of its patch and included files
 * @param without what it leaves out of that; only machines that lack the same can have the same
 *     state
 */
record MachineReport(
    boolean playing,
    long time,
    long checksum,
    Trust trust,
    Map<String, Object> figures,
    int text,
    List<String> without) {
  /** Of a machine that has no patch to speak of. */
  MachineReport(
      boolean playing, long time, long checksum, Trust trust, Map<String, Object> figures) {
    this(playing, time, checksum, trust, figures, 0, List.of());
  }

  /** The modules that the patch leaves out, and a phrase for anything else. */
  static List<String> without(Patch patch) {
    Omissions omissions = patch.omissions();
    return Stream.concat(
            omissions.modules().stream(),
            omissions.others().stream().limit(1).map(each -> "a part of the patch"))
        .toList();
  }

  boolean isComplete() {
    return playing && without.isEmpty();
  }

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
        "report",
        playing,
        "at",
        time,
        "sum",
        checksum,
        "doubt",
        trust.name(),
        "figures",
        figures,
        "text",
        text,
        "without",
        without);
  }

  static MachineReport read(Json.Value json) throws IOException {
    List<String> without = new ArrayList<>();
    for (Json.Value name : json.get("without").items()) {
      without.add(name.text());
    }
    return new MachineReport(
        json.get("report").isTrue(),
        json.get("at").integer(),
        json.get("sum").integer(),
        Trust.valueOf(json.get("doubt").text()),
        json.get("figures").plainFields(),
        (int) json.get("text").integer(),
        without);
  }
}
