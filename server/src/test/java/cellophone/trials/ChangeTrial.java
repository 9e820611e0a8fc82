package cellophone.trials;

import static org.assertj.core.api.Assertions.assertThat;

import cellophone.measures.Measures;
import cellophone.patch.Patch;
import cellophone.testing.Configs;
import cellophone.testing.Piece;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Checks that "unchanged" tells the shipped pieces from stuck ones. */
class ChangeTrial {
  private static final int SECONDS = Integer.getInteger("seconds", 600);

  private static final String STUCK =
      """
      modules:
        cells:  {type: hodgepodge, rate: 0}
        bins:   {type: histogram, in: cells}
        tones:  {type: partials, in: bins}
        %s
        out:    {type: output, in: voice}
      """;

  private static Measures measure(String name, Patch patch) throws IOException {
    Measures measures = Piece.measures(patch, SECONDS);
    System.out.printf(
        "%s: unchanged %.0f s; %s%n", name, measures.sound().longestUnchanged(), measures);
    return measures;
  }

  static List<Path> pieces() throws IOException {
    return Configs.all();
  }

  @ParameterizedTest
  @MethodSource("pieces")
  void aShippedPieceKeepsChanging(Path file) throws Exception {
    Measures measures = measure(file.getFileName().toString(), Configs.read(file));
    assertThat(measures.sound().longestUnchanged()).isLessThan(SECONDS / 2.0);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "voice: {type: additive, in: tones, channels: 2}",
        "voice: {type: subtractive, in: bins, channels: 2}",
        "voice: {type: granular, in: tones}",
        "voice: {type: noise, colour: pink}",
        "voice: {type: noise, colour: brown}",
        "voice: {type: reverb, in: dry}\n  dry: {type: additive, in: tones}",
        "voice: {type: filter, in: dry, cutoff: 300, resonance: 0.9}\n  dry: {type: noise}"
      })
  void aStuckPieceDoesNot(String voice) throws IOException {
    Measures measures = measure(voice, Piece.patch(STUCK.formatted(voice)));
    assertThat(measures.sound().longestUnchanged()).isGreaterThan(SECONDS * 0.8);
  }
}
