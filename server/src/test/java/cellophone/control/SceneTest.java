package cellophone.control;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import cellophone.api.Grid;
import cellophone.patch.BadPatch;
import cellophone.testing.Piece;
import java.util.ArrayList;
import java.util.List;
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

  /** The frequency of the last twentieth of a second, from its zero crossings. */
  private static double pitch(Piece piece) {
    float[] samples = piece.sound().samples;
    List<Double> crossings = new ArrayList<>();
    for (int i = samples.length - Piece.RATE / 20; i < samples.length; i++) {
      if (samples[i - 1] < 0 && samples[i] >= 0) {
        crossings.add(i - (double) samples[i] / (samples[i] - samples[i - 1]));
      }
    }
    return Piece.RATE
        * (crossings.size() - 1.0)
        / (crossings.get(crossings.size() - 1) - crossings.get(0));
  }

  /** The peak of the last twentieth of a second, in whole decibels down to -96. */
  private static long level(Piece piece) {
    double end = (double) piece.sound().samples.length / Piece.RATE;
    return Math.round(
        Math.max(-96, 20 * Math.log10(piece.sound().cut(end - 0.06, end - 0.01).peak())));
  }

  @Test
  void numbersMorphAndAllElseChangesAtTheStart() {
    try (Piece piece = Piece.of(PATCH)) {
      List<Grid> grids = piece.watch("cells", Grid.class);
      piece.send("/server/scene", "high", "2s").play(1.1);
      assertThat(pitch(piece)).isCloseTo(200, within(5.0));
      assertThat(grids.get(grids.size() - 1).width()).isEqualTo(30);
      assertThat(piece.ask("/cells/edges")).isEqualTo("dead");
      assertThat(pitch(piece.play(1.5))).isCloseTo(400, within(0.1));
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
      assertThat(pitch(piece.send("/server/scene", "led").settle().play(0.2)))
          .isCloseTo(250, within(0.1));
      piece
          .send("/tone/gain", -30)
          .send("/server/store", "<b>mine")
          .send("/server/scene", "high")
          .settle();
      assertThat(pitch(piece.play(0.2))).isCloseTo(400, within(0.1));
      piece.send("/server/scene", "off").play(0.1);
      piece.send("/level/rest", 1).send("/server/scene", "<B>mine", 1).play(0.6);
      assertThat(pitch(piece)).isBetween(290.0, 350.0);
      assertThat(pitch(piece.play(1))).isCloseTo(250, within(0.1));
      assertThat(level(piece)).isEqualTo(-30);
      assertThat(piece.ask("/cells/edges")).isEqualTo("wrap");
      assertThat(pitch(piece.send("/level/rest", 1).play(0.4))).isCloseTo(300, within(0.1));
    }
  }

  @Test
  void aSceneThatFitsOnlyInPartPlaysThatPartAndSaysWhatItLeftOut() throws BadPatch {
    try (Piece piece = Piece.of(PATCH)) {
      piece.send("/tone/frequency", 300).send("/server/store", "old").send("/tone/frequency", 500);
      piece.controller.reloader().reload(Piece.patch(PATCH.replace("door:", "gate:")).source());
      piece.settle();
      assertThat(piece.handle(Controller.NOW, Message.of("/server/scene", "old")))
          .singleElement()
          .satisfies(notice -> assertThat(notice.address()).isEqualTo("/server/error"))
          .asString()
          .contains("'old'", "/door/timeout (there is no module 'door'");
      assertThat(pitch(piece.play(0.3))).isCloseTo(300, within(0.1));
      assertThat(piece.engine.health().problems())
          .singleElement()
          .asString()
          .contains("/door/timeout");
      piece.send("/server/store", "old");
      assertThat(piece.engine.health().problems()).isEmpty();
      assertThat(piece.handle(Controller.NOW, Message.of("/server/scene", "old"))).isEmpty();
    }
  }

  @Test
  void aRuleFiresOnceEachTimeThatItsConditionHasHeld() {
    try (Piece piece =
        Piece.of(
            PATCH
                + "when: [{from: door, below: 0.5, for: 2s, scene: off}, {from: door, above: 0.5, send: /tone/gain -6dB}]")) {
      piece.automate();
      assertThat(level(piece.play(1.9))).isEqualTo(-12);
      assertThat(level(piece.play(0.3))).isEqualTo(-96);
      assertThat(level(piece.send("/tone/gain", -40).play(3))).isEqualTo(-40);
      piece
          .send("/door/set", 1)
          .play(0.2)
          .send("/door/set", 0)
          .play(1.5)
          .send("/door/set", 1)
          .play(0.2)
          .send("/door/set", 0);
      assertThat(level(piece.play(1.9))).as("each visitor starts the wait again").isEqualTo(-6);
      assertThat(level(piece.play(0.4))).isEqualTo(-96);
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
