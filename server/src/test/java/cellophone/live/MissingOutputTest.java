package cellophone.live;

import static org.assertj.core.api.Assertions.assertThat;

import cellophone.testing.LivePiece;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class MissingOutputTest {
  private static final String NO_SOUND =
      """
      alerts: {silence: 0.3s}
      schedule: {fade: 0}
      modules:
        cells: {type: life}
      """;
  private static final String TONE = "  tone: {type: oscillator}\n";
  private static final String OUTPUT = "  out: {type: output, in: tone}\n";

  @Test
  void losingTheOutputInAReloadIsAProblemUntilItIsBack(@TempDir Path folder) throws Exception {
    Path file = Files.writeString(folder.resolve("p.yaml"), NO_SOUND + TONE + OUTPUT);
    try (LivePiece live = LivePiece.ofFile(file, options -> {})) {
      Files.writeString(file, NO_SOUND);
      live.awaitProblem("the patch has no module of type 'output'");
      assertThat(live.get("/health")).startsWith("503");
      Files.writeString(file, NO_SOUND + TONE + OUTPUT);
      live.awaitWell();
    }
  }

  @Test
  void startingWithASynthAndNoOutputIsAProblem() throws Exception {
    try (LivePiece live = LivePiece.of(NO_SOUND + TONE)) {
      live.awaitProblem("the patch has no module of type 'output'");
    }
  }

  @Test
  void aPatchThatOnlyMeasuresItsSoundNeedsNoOutput() throws Exception {
    try (LivePiece live = LivePiece.of(NO_SOUND + TONE + "  loud: {type: level, in: tone}")) {
      live.play(1.5);
      assertThat(live.health().problems()).isEmpty();
    }
  }
}
