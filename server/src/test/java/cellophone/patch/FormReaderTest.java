package cellophone.patch;

import static org.assertj.core.api.Assertions.assertThat;

import cellophone.testing.Cli;
import cellophone.testing.Piece;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class FormReaderTest {
  private static final String MODULES =
      """
      modules: {wave: {type: lfo}}
      scenes: {dawn: {/wave/frequency: 1}, still: {/wave/frequency: 0}}
      """;

  private static List<String> warnings(String yaml) {
    return Piece.patch(MODULES + yaml).warnings().stream().map(Mistake::why).toList();
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "90 | 90s",
        "4min..8min | 4min..8min",
        "4..8min | 4min..8min",
        "4 .. 8 MIN | 4min..8min",
        "4–8 min | 4min..8min",
        "4 to 8 min | 4min..8min",
        "1.5...2.5 | 1.5s..2.5s",
        "30s..2min | 30s..2min",
        "32 bars | 32 bars",
        "4..8 bars | 4 bars..8 bars",
        "1 beat..3 beats | 1 beat..3 beats",
        "= 2 * 60 | 2min",
        "Forever | forever"
      })
  void aLengthIsReadAsItIsMeant(String written, String meant) {
    Patch patch = Piece.patch(MODULES + "form: {a: {lasts: \"" + written + "\"}}");
    assertThat(patch.automation().form().parts().get(0).lasts()).hasToString(meant);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      value = {
        "form: {thick: {lasts: 1, next: thik}} | 3:32: there is no section 'thik'; did you mean 'thick'?",
        "form: {thick: {lasts: 1, next: {thick: 1, hsh: 0}}, hush: {lasts: 1}} | did you mean 'hush'?",
        "form: {a: {lasts: 1, send: /server/section b}} | 3:44: there is no section 'b'; choose from a",
        "form: {a: {lasts: 1}}\\ncontrols: {osc: /b, send: /server/section b} | there is no section 'b'",
        "form: {a: {lasts: 1}}\\nschedule: {cues: {at: 12:00, send: [/server/on bar /server/section b]}} | there is no section 'b'",
        "form: {a: {lasts: 1, scene: stil}} | did you mean 'still'?",
        "form: {a: {lasts: 1, next: {a: 0}}} | no section can come next",
        "form: {a: {lasts: 1, next: []}} | no section can come next",
        "form: {a: {lasts: 1, next: {a}}} | 'a' has no weight",
        "form: {a: {lasts: 1, next: {a: -1}}} | expected a number from 0",
        "form: {a: {scene: still}} | 'lasts' is missing",
        "form: {a: {last: 1}} | did you mean 'lasts'?",
        "form: {a: 4min} | expected keys with values",
        "form: [a, b] | expected keys with values",
        "form: {1: {lasts: 1}} | try 'part1'",
        "form: {a b: {lasts: 1}} | expected a name",
        "form: {a: {lasts: 0}} | at least 10 ms",
        "form: {a: {lasts: 4-8min}} | write a range with two dots",
        "form: {a: {lasts: [4min, 8min]}} | expected a time such as 90s, 4min..8min",
        "form: {a: {lasts: 4min..}} | but found nothing",
        "form: {a: {lasts: 8min..4min}} | this range ends before it begins",
        "form: {a: {lasts: 30..2min}} | give each its unit",
        "form: {a: {lasts: 4min..8}} | give each its unit",
        "form: {a: {lasts: 4s..8 bars}} | both ends of a range",
        "form: {a: {lasts: 1, to: 9100}} | 'to' goes with 'send'"
      })
  void aMistakeIsNamed(String yaml, String why) {
    assertThat(Piece.refusal(MODULES + yaml.translateEscapes())).contains(why);
  }

  @Test
  void thereIsALimitToTheSections() {
    List<String> all = IntStream.range(0, 257).mapToObj("s%d: {lasts: 1}"::formatted).toList();
    assertThat(Piece.refusal(MODULES + "form: {" + String.join(", ", all) + "}"))
        .contains("limit of 256 sections");
  }

  @Test
  void aSectionThatNothingLeadsToIsNamed() {
    String form =
        """
        form:
          a: {lasts: 1, next: {b: 1, c: 0}}
          b: {lasts: forever}
          c: {lasts: 1, send: /server/section e}
          d: {lasts: 1, next: c}
          e: {lasts: 1}
        """;
    assertThat(warnings(form))
        .map(why -> why.substring(0, 33))
        .containsExactly(
            "the section 'c' cannot be reached",
            "the section 'd' cannot be reached",
            "the section 'e' cannot be reached");
    String rule = "when: {from: wave, above: 0, send: /server/section C%s}";
    assertThat(warnings(form + rule.formatted(""))).isEmpty();
    assertThat(warnings(form + rule.formatted(", to: 9100"))).hasSize(3);
  }

  @Test
  void aPatchMayTakeTheAddressForItself() {
    String rule = "when: {from: wave, above: 0, send: /server/section 1}\n";
    String control = "controls: {osc: /server/section, to: /wave/phase}\n";
    assertThat(warnings(rule))
        .containsExactly("there is no section '1', since the patch has no 'form'");
    assertThat(warnings(rule + control)).isEmpty();
    assertThat(warnings(control + "form: {a: {lasts: 1}}"))
        .singleElement()
        .asString()
        .contains("takes /server/section for itself");
  }

  @Test
  void aMorphWithoutASceneGetsAWarning() {
    assertThat(warnings("form: {dawn: {lasts: 1, over: 1}, stil: {lasts: 1, over: 1}}"))
        .singleElement()
        .asString()
        .contains("'over' does nothing", "did you mean 'still'?");
  }

  @Test
  void checkListsTheSectionsAndPrintsAFormThatReadsBack(@TempDir Path folder) throws IOException {
    String form =
        """
        form:
          Dawn:  {lasts: 4..8min, over: 40s, next: {thick: 3, hush: 1}}
          thick: {lasts: 32 bars, send: /go 5, to: 9100, next: [dawn, hush]}
          hush:  {lasts: 30s..90s, scene: still, over: 2 bars, silent: on}
        """;
    Path file = Files.writeString(folder.resolve("p.yaml"), MODULES + form);
    // For each dawn of 360.75 s come 0.75 thicks of 64 s, and 0.625 hushes of 60 s.
    assertThat(Cli.succeed("check", file).out().lines().skip(1))
        .containsExactly(
            "  section  lasts             scene  time  next",
            "  Dawn     4min..8min        dawn   81%   thick 75%, hush 25%",
            "  thick    32 bars           -      11%   Dawn 50%, hush 50%",
            "  hush     30s..90s, silent  still  8%    Dawn");
    assertThat(Piece.patch(Cli.succeed("check", file, "--print").out()).automation().form().parts())
        .isEqualTo(Piece.patch(MODULES + form).automation().form().parts());
  }
}
