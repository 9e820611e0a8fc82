package cellophone.patch;

import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import cellophone.api.Place;
import cellophone.testing.Piece;
import cellophone.testing.Probe;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** What reading a patch makes of live formulas. */
class FormulaMistakesTest {
  private static final String SOURCES =
      """
      modules:
        left:  {type: lfo}
        right: {type: lfo}
        cells: {type: life}
      """;
  private static final List<String> USES =
      List.of(
          "  f: {type: formula, of: '%s'}",
          "  f: {type: formula, of: [1, '%s']}",
          "  f: {type: lfo, rate: {from: '%s'}}",
          "  v: {type: voices, modules: {o: {type: oscillator, gain: {from: '%s'}}}}",
          "scenes: {s: {/left/rate: {from: '%s'}}}",
          "when: [{from: '%s', above: 1, send: /cells/reset}]",
          "when: [{from: left, above: 1, send: '/left/rate {%s}'}]");

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '"',
      value = {
        "1 - rihgt | rihgt | there is no module 'rihgt'; did you mean 'right'?",
        "left-right | -right | a minus between names needs spaces, as in 'left - right'",
        "2 * left.x-right | -right | needs spaces, as in 'left.x - right'",
        "max(left.y, 1) | y, 1 | 'left' has no value 'y'",
        "1 + cells | cells | only values can be followed, but 'cells' gives grid",
        "left + (right | (right | this bracket is never closed"
      })
  void aMistakeHasItsCaretWhereverTheFormulaStands(String formula, String spot, String why) {
    for (String use : USES) {
      List<String> lines = Piece.refusal(SOURCES + use.formatted(formula)).lines().toList();
      assertThat(lines).as(use).hasSize(3);
      assertThat(lines.get(0)).as(use).contains(why);
      assertThat(lines.get(1).substring(lines.get(2).indexOf('^'))).as(use).startsWith(spot);
    }
  }

  @Test
  void aLoneNoteNameInAFromIsAMissingModule() {
    assertThat(Piece.refusal(SOURCES + "  f: {type: lfo, rate: {from: b1}}"))
        .contains("there is no module 'b1'");
  }

  @Test
  void tooManyFollowedFormulasAreRefused() {
    String lfos =
        IntStream.range(0, 700)
            .mapToObj(
                "  l%1$d: {type: lfo, rate: {from: left + %1$d}, phase: {from: left * %1$d}, frequency: {from: left / %1$d}}\n"
                    ::formatted)
            .collect(joining());
    assertThat(Piece.refusal(SOURCES + lfos)).containsOnlyOnce("limit of 2,000 formulas");
  }

  @Test
  void aChainOfAThousandFormulasIsOrderedFromItsEnd() {
    String chain =
        IntStream.range(0, 999)
            .mapToObj(i -> "  f%d: {type: formula, of: f%d + 1}\n".formatted(i, i + 1))
            .collect(joining("", "modules:\n", "  f999: {type: formula, of: 1}"));
    assertThat(Piece.values(chain, "f0", 1)[0]).containsExactly(1000);
  }

  @Test
  void thePrintedPatchHasItsFormulasAndReadsBackTheSame() {
    String printed =
        PatchPrinter.print(
            Piece.patch(
                SOURCES
                    + """
                      both: {type: formula, of: {sum: left + right, gap: "abs(left - right)"}}
                      tone: {type: oscillator, gain: {from: "=  -6dB *   both.gap", glide: off}}
                      keys:
                        type: voices
                        modules:
                          o: {type: oscillator, frequency: {from: note.frequency * left}, gain: {from: -right}}
                    """));
    assertThat(printed)
        .contains("{from: \"-6dB * both.gap\", smooth: 0, glide: off}")
        .contains("note.frequency * left", "\"-right\"", "abs(left - right)");
    assertThat(PatchPrinter.print(Piece.patch(printed))).isEqualTo(printed);
  }

  @Test
  void aFormulaOfAModuleThatIsLeftOutLeavesItsNumberAsItIs() throws BadPatch {
    Patch patch =
        new PatchReader(Catalog.load())
            .lenient()
            .read(
                SOURCES
                    + """
                      rows: {type: sequence, file: missing.csv}
                      both: {type: formula, of: rows + left}
                      tone: {type: oscillator, gain: {from: rows * left}, frequency: {from: both}}
                    """,
                Place.of("test.yaml", Piece.ROOT),
                List.of());
    assertThat(patch.omissions().modules()).containsExactly("rows");
    assertThat(patch.module("tone").follows()).containsOnlyKeys("frequency");
    assertThat(patch.module("both").formulas().programs()).isEmpty();
  }

  @Test
  void aPlugInKeepsANameThatCellophoneCameToShipLater() {
    for (String name : List.of("formula", "smooth", "dmx", "osc-out")) {
      Probe own = new Probe(name, Probe.MIRROR.body());
      Patch patch =
          Piece.patch(SOURCES + "  mine: {type: %s, pitch: {from: left + 1}}".formatted(name), own);
      assertThat(patch.module("mine").type()).isSameAs(own);
      assertThat(patch.warnings()).isEmpty();
      Catalog playing = Catalog.load();
      playing.addIfAbsent(own);
      assertThat(playing.types()).contains(own);
      assertThatThrownBy(() -> playing.with(new Probe(name, Probe.STEADY.body())))
          .hasMessageContaining("two module types");
    }
  }
}
