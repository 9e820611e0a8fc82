package cellophone.engine;

import static org.assertj.core.api.Assertions.assertThat;

import cellophone.api.Grid;
import cellophone.api.Values;
import cellophone.patch.Patch;
import cellophone.testing.Piece;
import cellophone.testing.Sound;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** What shipped module types do together with the engine's threads, voices, outputs and health. */
class ShippedModulesTest {
  @ParameterizedTest
  @ValueSource(
      strings = {
        "life",
        "life, rule: B36/S23",
        "life, rule: 345/2/4",
        "life, rule: B2-a/S12",
        "life, rule: 'R5,C0,M1,S34..58,B34..45,NM', density: 0.5",
        "reaction-diffusion, steps: 3",
        "voter",
        "cyclic",
        "plurality",
        "growth, p: 0.5, density: 0.01"
      })
  void threadsChangeNoCell(String type) {
    Patch patch =
        Piece.patch(
            "modules: {cells: {type: %s, rate: 100, width: %d, height: 300}}"
                .formatted(type, type.startsWith("life") ? 8000 : 300));
    List<Grid> last = new ArrayList<>();
    for (int threads : new int[] {1, 3}) {
      try (Piece piece = new Piece(patch, Engine.Options.offline(threads))) {
        List<Grid> grids = piece.watch("cells", Grid.class);
        piece.playUntil(() -> grids.size() > 3);
        last.add(grids.get(3));
      }
    }
    assertThat(last.get(0).sameCells(last.get(1))).isTrue();
  }

  @Test
  void paintTakesItsPositionFromFaders() {
    try (Piece piece =
        Piece.of(
            "modules: {cells: {type: hodgepodge, width: 16, height: 12, start: blank, running: off}}")) {
      List<Grid> grids = piece.watch("cells", Grid.class);
      piece.send("/cells/paint", 3f, 4f, 9f).send("/cells/paint/norm", 1f, 0f, 5, 1).play(0.2);
      int[][] expected = new int[12][16];
      expected[4][3] = 9;
      expected[0][15] = expected[0][14] = expected[0][0] = expected[1][15] = expected[11][15] = 5;
      assertThat(Piece.cells(grids.get(grids.size() - 1))).isDeepEqualTo(expected);
    }
  }

  @Test
  void aLifeRuleRebuildsItsModuleOnlyIfItHasOtherStates() {
    try (Piece piece = Piece.of("modules: {cells: {type: life, rate: 100, revive: off}}")) {
      List<Grid> grids = piece.watch("cells", Grid.class);
      piece.play(0.1).send("/cells/rule", "b/s").play(0.2);
      assertThat(grids.get(29).generation()).isEqualTo(29);
      assertThat(piece.send("/cells/rule", "/2/3").settle().ask("/cells/rule")).isEqualTo("B2/S/3");
      assertThat(Stream.of(Piece.cells(grids.get(grids.size() - 1))).flatMapToInt(Arrays::stream))
          .contains(2);
    }
  }

  @Test
  void aDivergingAttractorIsAFaultUntilAParameterChangesAndTheSoundStaysSafe() {
    try (Piece piece =
        Piece.of(
            """
        modules:
          chaos: {type: lorenz}
          tones: {type: morph, in: chaos, fundamental: {from: chaos.raw.z}}
          voice: {type: additive, in: tones, gain: 24}
          out: {type: output, in: voice}
        """)) {
      List<Values> frames = piece.watch("chaos", Values.class);
      piece.at(9600, "/chaos/sigma", 1000).play(1);
      assertThat(piece.controller.status()).containsEntry("faults", List.of("chaos"));
      assertThat(piece.engine.health().recoveries().values())
          .singleElement()
          .matches(count -> count >= 3);
      assertThat(frames).hasSizeLessThan(60);
      piece.send("/chaos/sigma", 10).play(1);
      assertThat(piece.controller.status()).containsEntry("faults", List.of());
      assertThat(frames).hasSizeGreaterThan(100);
      assertThat(piece.sound().peak()).isBetween(0.5, 0.892);
    }
  }

  /** Denormal numbers would make silence slow to compute, so the tail must have none. */
  @Test
  void aVoiceThroughAFilterAndAReverbDecaysToExactZeros() {
    try (Piece piece =
        Piece.of(
            """
        modules:
          keys: {type: voices}
          tone: {type: filter, in: keys, resonance: 30}
          room: {type: reverb, in: tone, decay: 5}
          out: {type: output, in: room}
        """)) {
      Sound tail = piece.send("/keys/note", 60, 100, 0.5).play(30).sound();
      assertThat(tail.cut(2, 3).peak()).isPositive();
      assertThat(tail.stream().allMatch(x -> x == 0 || Math.abs(x) > 1e-30)).isTrue();
      assertThat(tail.cut(25, 30).peak()).isZero();
      assertThat(piece.last(1800, 1).peak()).isZero();
      assertThat(piece.send("/keys/note", 60).last(0, 1).level()).isGreaterThan(-40);
    }
  }

  @Test
  void eachSpeakerHasItsOwnGainAndDelayAndAJumpMakesNoClick() {
    try (Piece piece =
        Piece.of(
            """
            modules:
              tone: {type: oscillator, waveform: sine, frequency: 480, gain: -6dB}
              place: {type: pan, in: tone, x: 0.5}
              out: {type: output, in: place}
            speakers: [[0, 0], {at: [3, 4], gain: -6.0206dB, delay: 4ms}]
            """)) {
      float[] left = piece.play(0.2).sound(0).samples;
      assertThat(
              piece
                  .sound(1)
                  .errorAgainst(Sound.of(left.length, i -> i < 192 ? 0 : left[i - 192] / 2)))
          .isLessThan(-100);
      assertThat(piece.send("/place/x", 0).play(0.2).sound(1).cut(0.1, 0.4).click())
          .isLessThan(-65);
    }
  }

  @Test
  void eachNoteRestartsTheAttractorInItsVoiceAndUpperPartialsEnterLater() {
    try (Piece piece =
        Piece.of(
            """
        modules:
          keys:
            type: voices
            release: 10ms
            modules:
              chaos: {type: logistic, r: 3.9}
              tones: {type: morph, in: chaos, stagger: 0.5, fundamental: {from: note.frequency}}
              voice: {type: additive, in: tones}
          out: {type: output, in: keys}
        """)) {
      Sound sound =
          piece
              .at(0, "/keys/note", 57, 127, 1)
              .at(96_000, "/keys/note", 57, 127, 1)
              .play(3)
              .sound();
      assertThat(sound.cut(2, 3).errorAgainst(sound.cut(0, 1))).isLessThan(-90);
      assertThat(sound.cut(0, 0.3).amplitude(9 * 220)).isLessThan(1e-4);
      assertThat(sound.cut(0.6, 0.9).amplitude(9 * 220)).isGreaterThan(0.01);
    }
  }
}
