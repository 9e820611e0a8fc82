package cellophone.rehearsal;

import static org.assertj.core.api.Assertions.assertThat;

import cellophone.support.Json;
import cellophone.testing.Cli;
import cellophone.testing.Sound;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;

/** One run of the command, with its report. */
record Rehearsed(Cli cli, Path out, Json.Value report) {
  static Rehearsed of(Path folder, String yaml, Object... flags) throws IOException {
    Path patch = Files.writeString(folder.resolve("it's a show.yaml"), yaml);
    Path out = folder.resolve("report");
    Cli cli =
        Cli.run(
            Stream.concat(Stream.of("rehearse", patch, "--out", out), Stream.of(flags)).toArray());
    assertThat(out.resolve("report.json")).as(cli.err()).exists();
    return new Rehearsed(cli, out, Json.parse(Files.readString(out.resolve("report.json"))));
  }

  List<Json.Value> findings() throws IOException {
    return report.get("findings").items();
  }

  /** Each finding's kind and minute. */
  List<String> found() throws IOException {
    List<String> found = new ArrayList<>();
    for (Json.Value finding : findings()) {
      found.add(finding.get("kind").text() + " " + finding.get("at").text().substring(5, 16));
    }
    assertThat(cli.status()).as(cli.err()).isEqualTo(found.isEmpty() ? 0 : 1);
    return found;
  }

  /** Has a shell read a finding's line, and runs it with its sound going to that file. */
  Cli repeat(int index, Path sound) throws Exception {
    return Cli.repeat(findings().get(index).get("render").text(), sound);
  }

  /** The left channel of the clip of the finding that was found as that one, from 1. */
  float[] clip(int number) throws Exception {
    return Sound.read(out.resolve("media/finding-" + number + "-clip.wav"), 0).samples;
  }
}
