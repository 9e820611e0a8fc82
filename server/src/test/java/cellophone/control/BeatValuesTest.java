package cellophone.control;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import cellophone.api.BadValue;
import cellophone.api.Beats;
import cellophone.api.Literal;
import cellophone.api.ModuleType;
import cellophone.api.NumberType;
import cellophone.api.Place;
import cellophone.api.Tempo;
import cellophone.api.Unit;
import cellophone.patch.Catalog;
import cellophone.patch.Parameter;
import cellophone.patch.Patch;
import cellophone.patch.PatchPrinter;
import cellophone.testing.Piece;
import cellophone.testing.Ticks;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** How values in beats are written, read back and stored. */
class BeatValuesTest {
  private static List<Object> answer(Piece piece, String address) {
    return piece.handle(Controller.NOW, Message.of(address)).get(0).arguments();
  }

  @Test
  void aValueReadsBackAsItsNumberAndItsBeatsAndMayBeSentSo() {
    try (Piece piece = Piece.of(Ticks.patch("120", "1/4 beat"))) {
      assertThat(answer(piece, "/beat/tick")).containsExactly(0.125f, "1/4 beat");
      piece.send("/server/tempo", 60).play(0.2);
      assertThat(answer(piece, "/beat/tick")).containsExactly(0.25f, "1/4 beat");
      assertThat(answer(piece.send("/beat/tick", "1/3", "beat"), "/beat/tick"))
          .endsWith("1/3 beat");
      assertThat(answer(piece.send("/beat/tick", 2, "bars"), "/beat/tick"))
          .containsExactly(8f, "2 bars");
      assertThat(answer(piece.send("/beat/tick", 9f, "2/beat").play(0.2), "/beat/tick"))
          .containsExactly(0.5f, "2/beat");
      assertThat(answer(piece.send("/beat/tick", 0.3).play(0.2), "/beat/tick"))
          .containsExactly(0.3f);
    }
  }

  @Test
  void aStoredSceneKeepsItsBeatsAndTheTempoAndMorphsOverBars() {
    try (Piece piece = Piece.of(Ticks.patch("120", "1/4 beat"))) {
      piece
          .send("/server/store", "quick")
          .send("/beat/tick", 1)
          .send("/server/tempo", 60)
          .play(0.2);
      piece.at(24_000, "/server/scene", "quick", "1/2", "bar");
      // Two beats, while the tempo rises from 60 to 120, take 2 ln 2 seconds.
      assertThat(answer(piece.play(1.55), "/beat/tick")).hasSize(1);
      assertThat(answer(piece.play(0.25), "/beat/tick")).containsExactly(0.125f, "1/4 beat");
    }
  }

  @Test
  void aGroupsParameterAndItsCopiesStayInBeats() {
    String yaml =
        """
        groups:
          pulse:
            takes: {every: 1 beat}
            modules:
              dice: {type: logistic, rate: every}
              slow: {type: logistic, rate: "= 2 * n beats"}
        modules:
          many: {type: pulse, copies: 2, every: "= n /beat"}
        """;
    try (Piece piece = Piece.of(yaml)) {
      assertThat(answer(piece, "/many2/dice/rate")).containsExactly(4f, "2/beat");
      assertThat(answer(piece, "/many2/slow/rate")).containsExactly(0.5f, "4 beats");
      piece.send("/many/every", "1 bar").send("/server/tempo", 240).play(0.2);
      assertThat(answer(piece, "/many1/dice/rate")).containsExactly(1f, "1 bar");
    }
  }

  @Test
  void aReloadChangesOnlyWhatTheFileHasChanged() throws Exception {
    try (Piece piece = Piece.of(Ticks.patch("120", "1/4 beat"))) {
      piece.send("/beat/tick", "1 beat").play(0.1);
      piece.swap(piece.reread(Ticks.patch("60", "1/4 beat")), 0);
      assertThat(piece.engine.read(piece.engine.patch().module("beat"), "tick").value())
          .isEqualTo(1.0);
      piece.swap(piece.reread(Ticks.patch("60", "2 beats")), 0);
      assertThat(piece.engine.read(piece.engine.patch().module("beat"), "tick").value())
          .isEqualTo(2.0);
    }
  }

  @Test
  void aPrintedPatchKeepsItsBeatsAndAShapeTakesThemAtTheFirstTempo() {
    Patch patch =
        Piece.patch(
            Ticks.patch(
                    "{bpm: 60bpm, swing: 60%}",
                    "{from: row-values, range: [1/4 beat, 1 bar], smooth: 2 beats}")
                + """
                  row-values: {type: lfo, frequency: 8 bars}
                  desk: {type: osc-out, in: row-values, to: 9, address: /x, fps: 4/beat, delay: 1/2 beat}
                when: [{every: 2 bars, rest: 3 bars, send: /row/reset}]
                """);
    String printed = PatchPrinter.print(patch);
    assertThat(printed)
        .contains(
            "bpm: 60",
            "swing: 0.6",
            "\"8 bars\"",
            "\"4 beats\"",
            "\"3 bars\"",
            "fps: 4",
            "delay: 0.5");
    assertThat(PatchPrinter.print(Piece.patch(printed))).isEqualTo(printed);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "modules: {knob: {type: sensor, address: /server/tempo, timeout: 0}}",
        "modules: {knob: {type: sensor, timeout: 0}}\ncontrols: [{osc: /server/tempo, to: /knob/timeout}]"
      })
  void aPatchsOwnAddressWinsOverTheTemposWithAWarning(String yaml) {
    try (Piece piece = Piece.of(yaml)) {
      assertThat(piece.engine.patch().warnings())
          .singleElement()
          .matches(each -> each.why().contains("the server's own"));
      piece.send("/server/tempo", 77).play(0.2);
      assertThat(piece.engine.tempo().at(piece.engine.time()).bpm()).isEqualTo(120);
    }
  }

  @Test
  void everyTimeRateAndFrequencyOfEveryTypeTakesBeats() throws BadValue {
    Catalog catalog = Catalog.load();
    int tried = 0;
    for (ModuleType type : catalog.types()) {
      for (Parameter parameter : catalog.describe(type).parameters()) {
        if (parameter instanceof Parameter.Settable settable
            && settable.type() instanceof NumberType number
            && number.unit().takesBeats()) {
          double wanted = number.range().high();
          double beats = number.unit() == Unit.SECONDS ? 2 * wanted : 2 / wanted;
          Object read = settable.read(new Literal.Text(beats + " beats", Place.MESSAGE));
          double got =
              read instanceof Beats given ? given.in(number.unit(), Tempo.DEFAULT) : (Double) read;
          assertThat(got)
              .as("%s of %s", parameter.name(), type.name())
              .isCloseTo(wanted, withinPercentage(1e-6));
          tried++;
        }
      }
    }
    assertThat(tried).isGreaterThan(50);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "modules: {bar: {type: lfo, rate: 120bpm}, beat: {type: range, in: bar}} | false",
        "modules: {x: {type: lfo, rate: 2/bar}} | true",
        "modules: {x: {type: metronome}} | true",
        "{modules: {x: {type: lfo}}, when: {from: x, above: 0, on: bar, send: /x/reset}} | true"
      })
  void surfacesShowTheTempoOnlyIfThePatchUsesIt(String yaml, boolean uses) {
    assertThat(Piece.patch(yaml).usesTempo()).isEqualTo(uses);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "tempo: 5 | from 20 to 999 bpm, but found '5'",
        "tempo: {bpm: 90, swing: 66} | from 0.1 to 0.9",
        "tempo: {bmp: 90} | did you mean 'bpm'",
        "scenes: {a: {/x/phase: 1 beat}} | only a time, a rate or a frequency can be in beats",
        "scenes: {a: {/x/rate: 0 beats}} | does not come to a finite number",
        "scenes: {a: {/x/rate: 900/beat}} | which is 1800 /s at 120 bpm",
        "scenes: {a: {/x/rate: {from: x, range: [1, 2/beat]}}} | both ends in beats or bars, or neither",
        "scenes: {a: {/x/rate: '= 1 + 2beats'}} | write the unit after the whole formula",
        "schedule: {fade: 2 bars} | this time cannot follow the tempo",
        "when: {every: 1ms, send: /x/reset} | every 10ms at most",
        "when: {every: 1 bar, above: 1, send: /x/reset} | 'above' goes with 'from'",
        "when: {every: 1 bar, on: week, send: /x/reset} | one of beat, bar",
        "when: {every: 1 bar, send: /server/on bar /x/rest} | did you mean 'reset'",
        "when: {send: /x/reset} | expected 'from', 'every' or both"
      })
  void aMistakeIsNamed(String yaml, String why) {
    assertThat(Piece.refusal("modules: {x: {type: lfo}}\n" + yaml)).contains(why);
  }
}
