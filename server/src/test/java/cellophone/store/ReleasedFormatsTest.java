package cellophone.store;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import cellophone.api.Values;
import cellophone.engine.Engine;
import cellophone.patch.Patch;
import cellophone.patch.PatchSource;
import cellophone.state.SavedState;
import cellophone.testing.Cli;
import cellophone.testing.Configs;
import cellophone.testing.Piece;
import cellophone.testing.Vectors;
import com.fasterxml.jackson.databind.JsonNode;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/**
 * What release 1.0.0 stored: a run with commands, a change of shape and a stored scene, and its
 * dump.
 */
class ReleasedFormatsTest {
  private static final Path KEPT = Path.of("src/test/resources/released/1").toAbsolutePath();

  @TempDir Path folder;

  @Test
  void itsJournalReplaysToTheSameFrames() {
    Path dump = folder.resolve("bins.jsonl");
    Cli.succeed(
        "render",
        KEPT.resolve("piece.yaml"),
        "--journal",
        KEPT.resolve("journal"),
        "--duration",
        6,
        "--dump",
        "bins=" + dump);
    assertThat(dump).hasSameTextualContentAs(KEPT.resolve("bins.jsonl"));
  }

  @Test
  void itsStateGoesOnWithTheSameFramesValuesAndScenes() throws Exception {
    SavedState state =
        SavedState.read(
            Files.readAllBytes(KEPT.resolve("state")),
            PatchSource.originOf(KEPT.resolve("piece.yaml")));
    Patch patch = Configs.read(KEPT.resolve("piece.yaml")).withEditsThatFit(state.source().edits());
    try (Piece piece =
        new Piece(patch, Engine.Options.offline(1).from(state.start(patch.audio())))) {
      state.resume(piece.engine, piece.controller);
      List<Values> bins = piece.watch("bins", Values.class);
      piece.playUntil(() -> bins.size() >= 10);
      Map<Long, double[]> dumped = new HashMap<>();
      for (String line : Files.readAllLines(KEPT.resolve("bins.jsonl"))) {
        JsonNode frame = Vectors.JSON.readTree(line);
        dumped.put(
            frame.get("time").asLong(),
            Vectors.JSON.convertValue(frame.get("values"), double[].class));
      }
      bins.forEach(frame -> assertThat(frame.array()).containsExactly(dumped.get(frame.time())));
      assertThat(Stream.of("/cells/width", "/hum/waveform", "/hum/frequency").map(piece::ask))
          .containsExactly(20, "square", 440f);
      assertThat(piece.last(0.5, 0.5).strongest(100, 600)).isCloseTo(440, within(1.0));
      assertThat(piece.send("/server/scene", "mine").last(0.5, 0.5).strongest(100, 600))
          .isCloseTo(330, within(1.0));
    }
  }
}
