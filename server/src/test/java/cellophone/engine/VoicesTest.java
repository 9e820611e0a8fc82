package cellophone.engine;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import cellophone.api.Grid;
import cellophone.testing.Piece;
import cellophone.testing.Sound;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.function.DoubleUnaryOperator;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class VoicesTest {
  private static final String STRINGS =
      """
      modules:
        strings:
          type: voices
          gain: -6dB
          release: 2s
          out: voice
          modules:
            cells: {type: voter, preset: bands}
            bins: {type: histogram, in: cells}
            tones: {type: partials, in: bins, bins: 1..19, fundamental: {from: note.frequency}}
            voice: {type: additive, in: tones}
        out: {type: output, in: strings}
      """;

  private static String sines(String keys) {
    return """
        modules:
          wave: {type: sequence, frames: [[-20]]}
          keys:
            {type: voices, touch: 0, release: 20ms, %s
             modules: {tone: {type: oscillator, waveform: sine, gain: {from: wave}, frequency: {from: note.frequency}}}}
          out: {type: output, in: keys}
        """
        .formatted(keys);
  }

  private static double hertz(double pitch) {
    return 440 * Math.pow(2, (pitch - 69) / 12);
  }

  @ParameterizedTest
  @ValueSource(doubles = {40, 57, 69.5})
  void aPluckedStringIsInTuneAndDiesAwayUpperPartialsFirst(double pitch) {
    try (Piece piece = Piece.of(STRINGS)) {
      List<Grid> grids = piece.watch("strings.cells", Grid.class);
      Sound sound = piece.send("/strings/note", pitch).play(6).sound();
      double root = hertz(pitch);
      for (Sound part : List.of(sound.cut(0, 0.2), sound.cut(0.2, 1.2))) {
        assertThat(1200 * Math.log(part.strongest(0.8 * root, 1.2 * root) / root) / Math.log(2))
            .isCloseTo(0, within(2.0));
      }
      assertThat(sound.cut(0, 0.025).peak())
          .as("it starts at once")
          .isGreaterThan(0.5 * sound.peak());
      DoubleUnaryOperator kept =
          harmonic ->
              sound.cut(0.5, 0.7).amplitude(harmonic * root)
                  / sound.cut(0, 0.1).amplitude(harmonic * root);
      assertThat(kept.applyAsDouble(3)).isGreaterThan(kept.applyAsDouble(10));
      assertThat(kept.applyAsDouble(10)).isGreaterThan(kept.applyAsDouble(17));
      assertThat(sound.cut(5, 6).peak()).isZero();
      assertThat(grids.get(grids.size() - 1).time()).as("the voice is free").isLessThan(5 * 48_000);
    }
  }

  @Test
  void theSameNoteTwiceIsAlikeButNotIdentical() {
    try (Piece piece = Piece.of(STRINGS)) {
      Sound sound =
          piece.at(0, "/strings/note", 57).at(240_000, "/strings/note", 57).play(7).sound();
      assertThat(sound.cut(5, 6).errorAgainst(sound.cut(0, 1))).isBetween(-35.0, -6.0);
      assertThat(sound.cut(5, 6).level()).isCloseTo(sound.cut(0, 1).level(), within(2.0));
    }
  }

  @Test
  void eightAtOnceAndANinthThatStealsMakeNoClick() {
    try (Piece piece = Piece.of(STRINGS)) {
      IntStream.range(0, 8).forEach(i -> piece.at(1000, "/strings/note", 36 + 2 * i));
      Sound sound = piece.at(9077, "/strings/note", 41).play(1).sound();
      assertThat(sound.level()).isGreaterThan(-35);
      assertThat(sound.click()).isLessThan(-80);
    }
  }

  @Test
  void aReleasedVoiceIsStolenFirstAndElseTheOldest() {
    try (Piece piece = Piece.of(sines("count: 2,"))) {
      piece
          .send("/keys/release", 20)
          .at(0, "/keys/note", 60)
          .at(100, "/keys/note", 64)
          .at(200, "/keys/note", 64, 0)
          .at(9600, "/keys/note", 67)
          .at(28_800, "/keys/note", 72);
      Sound sound = piece.play(1).sound();
      Function<Sound, List<Integer>> heard =
          part ->
              IntStream.of(60, 64, 67, 72)
                  .filter(pitch -> part.amplitude(hertz(pitch)) > 0.01)
                  .boxed()
                  .toList();
      assertThat(heard.apply(sound.cut(0.25, 0.55))).containsExactly(60, 67);
      assertThat(heard.apply(sound.cut(0.65, 0.95))).containsExactly(67, 72);
      assertThat(sound.cut(0.65, 0.95).amplitude(hertz(72)))
          .as("it follows a module outside")
          .isCloseTo(0.1, within(0.001));
    }
  }

  @Test
  void aNoteStartsOnItsSampleAndLastsItsSeconds() {
    try (Piece piece = Piece.of(sines("attack: 0,"))) {
      Sound sound = piece.at(5001, "/keys/note", 69, 100, 0.25).play(1).sound();
      assertThat(sound.firstDifference(new Sound(new float[48_000]))).isEqualTo(5002);
      assertThat(sound.cut(0.34, 0.35).peak()).isCloseTo(0.1, within(0.001));
      assertThat(sound.cut(0.38, 1).peak()).isZero();
    }
  }

  @Test
  void aParameterIsSetForAllVoicesAndAShapeRebuildsThem() {
    try (Piece piece = Piece.of(STRINGS)) {
      List<Grid> grids = piece.watch("strings.cells", Grid.class);
      piece.send("/strings/note", 57).play(0.01).send("/strings/cells/rate", 10).play(1);
      assertThat(grids).hasSizeBetween(10, 12);
      piece.send("/strings/tones/fundamental", 300).send("/strings/cells/reset").play(0.5);
      assertThat(piece.sound().cut(1.1, 1.5).strongest(200, 400)).isCloseTo(300, within(1.0));
      assertThat(grids.get(grids.size() - 1).generation()).isLessThan(7);
      piece.send("/strings/tones/fundamental/follow").play(0.5);
      assertThat(piece.sound().cut(1.6, 2).strongest(200, 400)).isCloseTo(220, within(1.0));
      piece.send("/strings/cells/width", 30).settle().send("/strings/note", 50).play(0.1);
      assertThat(grids.get(grids.size() - 1).width()).isEqualTo(30);
      assertThat(piece.ask("/strings/cells/rate")).isEqualTo(10f);
    }
  }

  @Test
  void notesOfOtherChannelsPassAndThoseOfASourceThatIsRemovedEnd(@TempDir Path folder)
      throws IOException {
    Files.writeString(
        folder.resolve("n.jsonl"),
        """
        {"time": 0, "pitch": 60, "channel": 1, "duration": 480000}
        {"time": 0, "pitch": 67, "channel": 2, "duration": 480000}
        """);
    try (Piece piece =
        new Piece(
            Piece.patch(
                sines("in: tune, channel: 2,") + "  tune: {type: sequence, file: n.jsonl}", folder),
            Engine.Options.offline(1))) {
      Sound sound =
          piece.swap(Piece.patch(sines("channel: 2,"), Piece.ROOT), 24_000).play(0.4).sound();
      assertThat(sound.cut(0.1, 0.4).amplitude(hertz(67))).isCloseTo(0.1, within(0.001));
      assertThat(sound.cut(0.1, 0.4).amplitude(hertz(60))).isLessThan(1e-4);
      assertThat(sound.cut(0.7, 1).peak()).isZero();
    }
  }

  @Test
  void everyNoteOfAFloodEnds() {
    try (Piece piece = Piece.of(sines(""))) {
      IntStream.range(0, 3000).forEach(i -> piece.at(100, "/keys/note", 40 + i / 100.0));
      IntStream.range(0, 3000).forEach(i -> piece.at(9600, "/keys/note", 40 + i / 100.0, 0));
      assertThat(piece.play(0.5).sound().cut(0.1, 0.2).level()).isGreaterThan(-30);
      assertThat(piece.sound().cut(0.3, 0.5).peak()).isZero();
      assertThat(piece.engine.health().faults()).isEmpty();
    }
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "modules: {a: {type: lfo}}|none of these modules gives audio",
            "modules: {a: {type: noise, gian: 1}}|did you mean 'gain'",
        "modules: {a: {type: noise}, b: {type: output, in: a}}|cannot be in a voice",
            "modules: {a: {type: filter, in: hiss}}|outside the voice",
        "modules: {a: {type: life, width: 600, height: 600}, b: {type: noise}}|262,144",
            "modules: {a: {type: noise, gain: {from: note.pich}}}|did you mean 'pitch'",
        "modules: {attack: {type: lfo}, b: {type: noise}}|'attack' is taken",
            "modules: {a: {type: lfo}, b: {type: noise}}, out: a|not audio",
        "count: 256, modules: {a: {type: noise}, b: {type: noise}, c: {type: noise}, d: {type: noise}}|1,000 modules"
      })
  void aMistakeWithinAVoiceIsNamed(String keys, String why) {
    assertThat(
            Piece.refusal(
                "modules: {hiss: {type: noise}, keys: {type: voices, %s}}".formatted(keys)))
        .contains(why)
        .hasLineCount(3);
  }
}
