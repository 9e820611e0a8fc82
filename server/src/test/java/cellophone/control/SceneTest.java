package cellophone.control;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import cellophone.schedule.ScheduleRunner;
import cellophone.testing.Piece;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class SceneTest {
  private static final String PATCH =
      """
      modules:
        door:  {type: sensor, timeout: 0}
        level: {type: sensor, rest: 0.5}
        cells: {type: cyclic, rate: 10}
        tone:  {type: oscillator, waveform: sine, frequency: 100, gain: -12dB}
        out:   {type: output, in: tone}
      scenes:
        High: {/tone/frequency: 400, /cells/edges: dead, /cells/width: 30, /cells/reset: on}
        off:  {/tone/gain: -96dB}
        led:  {/tone/frequency: {from: level, range: [200, 300]}}
      """;

  @Test
  void numbersMorphAndAllElseChangesAtTheStart() {
    try (Piece piece = Piece.of(PATCH)) {
      piece.send("/server/scene", "high", "2s").play(1.07);
      assertThat((float) piece.ask("/tone/frequency")).isCloseTo(200, within(3f));
      assertThat(List.of(piece.ask("/cells/edges"), piece.ask("/cells/width")))
          .containsExactly("dead", 30);
      assertThat(piece.play(1.5).ask("/tone/frequency")).isEqualTo(400f);
      assertThat(piece.sound().cut(0.1, 2.5).click()).isLessThan(-90);
      assertThat(piece.controller.status())
          .containsEntry("scene", "High")
          .containsEntry("scenes", List.of("High", "off", "led"));
      assertThat(piece.refuses("/server/scene", "hihg")).contains("did you mean 'High'");
    }
  }

  @Test
  void aStoredSceneBringsBackValuesAndWhatTheyFollowed() {
    try (Piece piece = Piece.of(PATCH)) {
      assertThat(piece.send("/server/scene", "led").settle().ask("/tone/frequency"))
          .isEqualTo(250f);
      piece
          .send("/tone/gain", -30)
          .send("/server/store", "<b>mine")
          .send("/server/scene", "high")
          .send("/server/scene", "off")
          .settle();
      assertThat(piece.ask("/tone/frequency")).isEqualTo(400f);
      piece.send("/level/rest", 1).send("/server/scene", "<B>mine", 1).play(0.55);
      assertThat((float) piece.ask("/tone/frequency")).isBetween(290f, 350f);
      piece.play(1);
      assertThat(Stream.of("/tone/frequency", "/tone/gain", "/cells/edges").map(piece::ask))
          .containsExactly(250f, -30f, "wrap");
      assertThat(piece.send("/level/rest", 1).play(0.3).ask("/tone/frequency")).isEqualTo(300f);
    }
  }

  @Test
  void aRuleFiresOnceEachTimeThatItsConditionHasHeld() {
    try (Piece piece =
        Piece.of(
            PATCH
                + "when: [{from: door, below: 0.5, for: 2s, scene: off}, {from: door, above: 0.5, send: /tone/gain -6dB}]")) {
      ScheduleRunner scheduleRunner =
          new ScheduleRunner(piece.engine, piece.controller, null).begin(null);
      piece.beforeBlock = () -> scheduleRunner.poll(null);
      assertThat(piece.play(1.9).ask("/tone/gain")).isEqualTo(-12f);
      assertThat(piece.play(0.2).ask("/tone/gain")).isEqualTo(-96f);
      assertThat(piece.send("/tone/gain", -40).play(3).ask("/tone/gain")).isEqualTo(-40f);
      piece
          .send("/door/set", 1)
          .play(0.2)
          .send("/door/set", 0)
          .play(1.5)
          .send("/door/set", 1)
          .play(0.2)
          .send("/door/set", 0);
      assertThat(piece.play(1.9).ask("/tone/gain"))
          .as("each visitor starts the wait again")
          .isEqualTo(-6f);
      assertThat(piece.play(0.3).ask("/tone/gain")).isEqualTo(-96f);
    }
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "scenes: {a: {/cells/rat: 1}}|did you mean 'rate'",
        "scenes: {a: {/cells/rate: fast}}|but found 'fast'",
        "scenes: {a: {/cells/rate: {from: nobody}}}|there is no module 'nobody'",
        "scenes: {a: {/cells/width: 9000, /cells/height: 9000}}|64 million cells",
        "when: [{from: cells, above: 1, send: /cells/reset}]|only values can be followed",
        "when: [{from: wave, send: /cells/reset}]|'above', 'below'",
        "when: [{from: wave, above: 1, scene: calm}]|there is no scene 'calm'",
        "schedule: {zone: Europe/Berlim}|did you mean 'Europe/Berlin'",
        "schedule: {open: {tue-thr: 10:00-18:00}}|but found 'tue-thr'",
        "schedule: {open: 10:00-25:00}|but found '25:00'",
        "schedule: {closed: [2027-02-30]}|but found '2027-02-30'",
        "schedule: {cues: [{at: noon, send: /cells/reset}]}|a time of day",
        "alerts: ftp://127.0.0.1/x|starts with http",
        "speakers: [[0, 0], [1]]|a list of 2 items"
      })
  void mistakesAreNamed(String key, String why) {
    assertThat(Piece.refusal("modules: {cells: {type: cyclic}, wave: {type: lfo}}\n" + key))
        .startsWith("test.yaml:")
        .contains(why);
  }
}
