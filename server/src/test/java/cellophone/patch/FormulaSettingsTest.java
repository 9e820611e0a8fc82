package cellophone.patch;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import cellophone.api.Place;
import cellophone.api.Values;
import cellophone.testing.Piece;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

class FormulaSettingsTest {
  private static final String SETTINGS =
      """
      seed: %s
      audio: {rate: %s}
      server: {mute: %s}
      modules:
        cells: {type: hodgepodge, width: %s}
        bins:  {type: histogram, in: cells}
        wave:  {type: lfo}
        tones: {type: partials, in: bins, bins: [1, %s], fundamental: {from: wave, range: [%s, 400]}}
        tune:  {type: scale, in: wave, scale: %s}
      streams:
        - {from: wave, to: %s}
      """;

  @Test
  void aFormulaStandsWhereverANumberDoes() {
    Object[] formulas =
        Stream.of("3 + 4", "44.1kHz", "2 > 1", "4 * 8", "1 + 2", "A2 * 2", "3.5 * 2", "9000 + 1")
            .map(formula -> "'= " + formula + "'")
            .toArray();
    assertThat(PatchPrinter.print(Piece.patch(SETTINGS.formatted(formulas))))
        .isEqualTo(
            PatchPrinter.print(
                Piece.patch(SETTINGS.formatted(7, 44100, "on", 32, 3, 220, 7, 9001))));
  }

  @Test
  void aSceneAndAMessageTakeOneToo() {
    try (Piece piece =
        Piece.of("{modules: {wave: {type: lfo}}, scenes: {fast: {/wave/frequency: = 2^3}}}")) {
      assertThat(piece.send("/server/scene", "fast").ask("/wave/frequency")).isEqualTo(8f);
      assertThat(piece.send("/wave/frequency", "= 3 * 4").ask("/wave/frequency")).isEqualTo(12f);
    }
  }

  @Test
  void aFileOrAColumnWhoseNameStartsWithAnEqualsSignStaysThat(@TempDir Path folder)
      throws IOException {
    Files.writeString(folder.resolve("=a.csv"), "=b,c\n1,2\n3,4\n");
    Patch patch =
        Piece.patch(
            "modules: {rows: {type: sequence, file: =a.csv, columns: ['= 1 + 1', =b]}}", folder);
    assertThat(Piece.arrays(Piece.frames(patch, "rows", Values.class, 2)))
        .isDeepEqualTo(new double[][] {{2, 1}, {4, 3}});
  }

  /** Each has one {@code $}, which is the mistake. */
  static Stream<String> spellings() {
    return Stream.of(
        "= 1 + $",
        "'=  1 + $'",
        "\"= \\x31\\t+\\u0020\\U00000032 * \\\n        $\"",
        "\"= 1 +\n\n          2 * $ + 3\"",
        "= 1 +\n      2 * $",
        ">-  # a comment\n      = 1 +\n        2 *\n\n      3 + $\n",
        "|\n      = 1 +\n      $\n",
        "&shared !!str  # a comment\n      '= größe𝒳 + $'",
        "['= 1', \"= \\u0031\",\n       '= é + $']");
  }

  @ParameterizedTest
  @MethodSource("spellings")
  void theCaretIsUnderTheVeryCharacter(String spelling) {
    String yaml = "modules:\n  door:\n    type: sensor\n    rest: " + spelling;
    List<String> lines = Piece.refusal(yaml).lines().toList();
    assertThat(lines.get(0)).contains("but found '$'");
    assertThat(lines.get(1).codePoints().toArray()[lines.get(2).indexOf('^')]).isEqualTo('$');
  }

  @Test
  void theCaretAllowsForWideAndCombiningCharacters() {
    assertThat(Piece.refusal("modules: {音e\u0301: {type: lfo, rate: = $}}"))
        .endsWith("\n" + " ".repeat(14) + "\u3000" + " ".repeat(23) + "^");
  }

  @Test
  void aFlagShowsItsFormulaWithTheCaret() {
    assertThatThrownBy(
            () ->
                new PatchReader(Catalog.load())
                    .read(
                        "modules: {wave: {type: lfo}}",
                        Place.of("test.yaml", Piece.ROOT),
                        List.of(new FlagOverride("--set", "/wave/rate", "= 2 * * 3"))))
        .hasMessageEndingWith("but found '*'\n    = 2 * * 3\n          ^");
  }
}
