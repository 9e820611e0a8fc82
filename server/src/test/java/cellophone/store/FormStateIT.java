package cellophone.store;

import static cellophone.testing.LivePiece.soon;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import cellophone.patch.PatchSource;
import cellophone.state.SavedState;
import cellophone.testing.OscClient;
import cellophone.testing.Program;
import cellophone.testing.Sound;
import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class FormStateIT {
  /** The morph takes the frequency up by an octave each 100 seconds, from second 1 on. */
  private static final String PATCH =
      """
      audio: {device: none, lookahead: 0.3s}
      osc: {port: 0}
      modules:
        tone: {type: oscillator, waveform: sine}
        out:  {type: output, in: tone}
      scenes: {low: {/tone/frequency: 200}, high: {/tone/frequency: 800}}
      form:
        low:  {lasts: 1s}
        high: {lasts: 300s, over: 200s}
      """;

  @TempDir Path folder;

  private Program run(String recording) throws IOException {
    return new Program(
        folder,
        Map.of(),
        Program.CELLOPHONE,
        "run",
        "p.yaml",
        "--state",
        "state",
        "--save-every",
        "50ms",
        "--record",
        recording);
  }

  private double savedSeconds() throws IOException {
    Path state = folder.resolve("state/state");
    return SavedState.read(Files.readAllBytes(state), PatchSource.originOf(state)).snapshot().time()
        / 48_000.0;
  }

  @Test
  void afterAKillItGoesOnInTheMiddleOfItsSectionAndItsMorph() throws Exception {
    Files.writeString(folder.resolve("p.yaml"), PATCH);
    try (Program server = run("first.wav")) {
      server.ready();
      soon().ignoreExceptions().until(() -> savedSeconds() > 3);
      server.process.destroyForcibly().waitFor();
    }
    double resumedAt = savedSeconds();
    try (Program server = run("second.wav");
        OscClient client = new OscClient(server.ready(), 0)) {
      JsonNode status = client.status();
      assertThat(status.get("section").asText()).isEqualTo("high");
      assertThat(status.get("remaining").asDouble() + status.get("time").asLong() / 48_000.0)
          .isCloseTo(301, within(0.3));
      Path recording = folder.resolve("second.wav");
      Sound heard =
          soon().ignoreExceptions().until(() -> Sound.read(recording, 0), all -> all.seconds() > 2);
      for (double from : new double[] {0.1, 1.5}) {
        double morphed = resumedAt + from + 0.25 - 1;
        assertThat(heard.cut(from, from + 0.5).strongest(100, 1000))
            .isCloseTo(200 * Math.pow(2, morphed / 100), within(0.3));
      }
    }
  }
}
