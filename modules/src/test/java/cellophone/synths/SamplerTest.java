package cellophone.synths;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import cellophone.harness.Harness;
import cellophone.harness.ModuleUnderTest;
import cellophone.harness.Note;
import cellophone.testing.Sound;
import cellophone.testing.SoundFiles;
import cellophone.testing.WavBytes;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class SamplerTest {
  @TempDir Path folder;

  private final Harness harness = new Harness();

  @AfterEach
  void closeTheFiles() {
    harness.close();
  }

  private ModuleUnderTest sampler(String settings, Note... notes) {
    harness.folder(folder).feedNotes("tune", notes);
    return harness.add("sampler", "in: tune, " + settings);
  }

  private static Note note(long on, double pitch, double seconds) {
    return new Note(on, on + Math.round(seconds * Sound.RATE), pitch, 127, 1);
  }

  /** Short notes, so many samples apart. */
  private static Note[] notes(long apart, int... pitches) {
    return IntStream.range(0, pitches.length)
        .mapToObj(i -> note(apart * i, pitches[i], 0.001))
        .toArray(Note[]::new);
  }

  /** A file that is a steady level, so that the output shows which files sound. */
  private void level(String name, double value) throws IOException {
    SoundFiles.write(folder.resolve(name), Sound.RATE, 9600, i -> value);
  }

  @ParameterizedTest
  @CsvSource({"48000, 33", "44100, 57", "44100, 58.37", "48000, 76", "96000, 93"})
  void aTransposedNoteIsInTuneAndClean(int rate, double pitch) throws IOException {
    SoundFiles.write(folder.resolve("a.wav"), rate, 5 * rate, SoundFiles.sine(880, rate));
    Sound sound =
        Sound.of(sampler("files: a.wav, root: A3", note(0, pitch, 1)).play(0.6)).cut(0.05, 0.55);
    double hertz = 880 * Math.pow(2, (pitch - 57) / 12);
    assertThat(1200 * Math.log(sound.strongest(50, 20_000) / hertz) / Math.log(2))
        .isCloseTo(0, within(0.1));
    assertThat(
            sound.errorAgainst(
                Sound.of(24_000, i -> SoundFiles.sine(hertz, Sound.RATE).applyAsDouble(i + 2400))))
        .isLessThan(-80);
  }

  @ParameterizedTest
  @CsvSource({"62, 23000", "67, 17000", "79, 9000", "108, 2000"})
  void whatIsTransposedPastHalfTheRateDoesNotAlias(int pitch, double hertz) throws IOException {
    SoundFiles.tone(folder.resolve("a.wav"), hertz, 4);
    assertThat(Sound.of(sampler("files: a.wav", note(0, pitch, 1)).play(0.2)).cut(0.05, 0.2).peak())
        .isLessThan(0.5e-4);
  }

  @ParameterizedTest
  @CsvSource({
    "'', 0, 1",
    "'start: 0.25', 2000, 1",
    "'reverse: on', 7999, -1",
    "'reverse: on, start: 25%', 5999, -1"
  })
  void aNoteBeginsOnItsSampleAndPlaysToTheEnd(String settings, int first, int step)
      throws IOException {
    SoundFiles.write(folder.resolve("a.wav"), Sound.RATE, 8000, SoundFiles::noise);
    Sound sound = Sound.of(sampler("files: a.wav, " + settings, note(1001, 60, 0.01)).play(0.3));
    for (int i = 0; i < sound.samples.length; i++) {
      int frame = first + step * (i - 1001);
      boolean fadingIn = !settings.isEmpty() && i >= 1001 && i < 1100;
      assertThat(
              fadingIn
                  || sound.samples[i]
                      == (i < 1001 || frame < 0 || frame >= 8000 ? 0 : SoundFiles.noise(frame)))
          .as("sample %d", i)
          .isTrue();
    }
  }

  @Test
  void aLongFileIsExactFromAnyStartInEitherDirection() throws IOException {
    SoundFiles.sparse(
        folder.resolve("a.wav"), 20_000_000, 9_900_000, 10_100_000, i -> 2 * SoundFiles.noise(i));
    ModuleUnderTest sampler =
        sampler("files: a.wav, mode: held, release: 0", note(0, 60, 1), note(60_000, 60, 2))
            .set("start", 0.5);
    Sound sound = Sound.of(sampler.at(59_000).set("reverse", true).play(2.5));
    assertThat(
            sound
                .cut(0.01, 1)
                .errorAgainst(Sound.of(47_520, i -> 2 * SoundFiles.noise(10_000_480 + i))))
        .isLessThan(-140);
    assertThat(
            sound
                .cut(1.26, 2.5)
                .errorAgainst(Sound.of(59_520, i -> 2 * SoundFiles.noise(9_999_519 - i))))
        .isLessThan(-140);
  }

  @Test
  void severalFilesTakeTheKeysRoundAndRoundAtTheirOwnPitch() throws IOException {
    level("z.wav", 0.125);
    level("a.wav", 0.25);
    level("m.wav", 0.5);
    ModuleUnderTest sampler =
        sampler("files: [z.wav, a.wav, m.wav], first: C3", notes(12_000, 47, 48, 49, 50, 51, 52));
    float[] samples = sampler.play(1.5).out().samples(0);
    assertThat(IntStream.range(0, 6).mapToObj(i -> samples[12_000 * i + 9599]))
        .containsExactly(0.5f, 0.125f, 0.25f, 0.5f, 0.125f, 0.25f);
  }

  @Test
  void velocitySetsTheLevelAndPicksALayer() throws IOException {
    level("soft.wav", 0.25);
    level("hard.wav", -0.5);
    float[] samples =
        sampler(
                "files: [soft.wav, hard.wav], layers: 2, touch: 1",
                new Note(0, 9, 60, 63.5, 1),
                note(12_000, 60, 1))
            .play(0.5)
            .out()
            .samples(0);
    assertThat(samples[100]).isCloseTo(0.0625f, within(1e-6f));
    assertThat(samples[12_100]).isEqualTo(-0.5f);
  }

  @ParameterizedTest
  @ValueSource(strings = {"", "reverse: on"})
  void aLoopGoesRoundWithoutAClickUntilTheNoteIsLetGo(String more) throws IOException {
    SoundFiles.write(
        folder.resolve("a.wav"),
        Sound.RATE,
        14_400,
        i -> SoundFiles.sine(i < 2400 || i > 12_000 ? 900 : 333, Sound.RATE).applyAsDouble(i));
    Sound sound =
        Sound.of(
            sampler(
                    "files: a.wav, loop-start: 0.2, loop-end: 0.8, release: 0.2, " + more,
                    note(0, 60, 1.5))
                .play(2));
    assertThat(sound.cut(0.1, 2).click()).isLessThan(-50);
    assertThat(sound.cut(1, 1.5).share(hertz -> hertz < 600)).isGreaterThan(0.999);
    assertThat(sound.cut(1, 1.5).level()).isCloseTo(-9, within(1.0));
    assertThat(sound.cut(1.59, 1.61).level()).isCloseTo(-39, within(3.0));
    assertThat(sound.cut(1.71, 2).peak()).isZero();
  }

  @Test
  void aFilesOwnLoopIsFollowedExactly() throws IOException {
    Files.writeString(
        folder.resolve("a.wav"),
        WavBytes.wav(
            WavBytes.format(1, 0),
            WavBytes.data(3000, 1, (i, c) -> i),
            WavBytes.loop(0, 1000, 1999)),
        ISO_8859_1);
    Sound sound = Sound.of(sampler("files: a.wav, loop: on", note(0, 60, 1)).play(0.2));
    assertThat(
            sound.firstDifference(Sound.of(9600, i -> (i < 1000 ? i : 1000 + i % 1000) / 32_768.0)))
        .isEqualTo(-1);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "choke: off|1",
        "choke: on|0.125",
        "choke: same|0.875",
        "choke: [C4, D4]|0.375",
        "choke: [[C#4, D4], [C4]]|0.625",
        "count: 2|0.625"
      })
  void aNoteCutsOffThoseThatItChokes(String settings, float left) throws IOException {
    level("1.wav", 0.125);
    level("2.wav", 0.25);
    level("3.wav", 0.5);
    ModuleUnderTest sampler = sampler("files: '*.wav', " + settings, notes(1000, 60, 61, 62, 63));
    float[] samples = sampler.play(0.1).out().samples(0);
    assertThat(samples[4000]).isEqualTo(left);
    for (int i = 3001; i < 4000; i++) {
      assertThat(samples[i] - samples[i - 1]).as("a fade, and no step").isBetween(-0.004f, 0f);
    }
  }

  @Test
  void notesAreDealtRoundTheChannelsAndAStereoFileTakesTwo() throws IOException {
    level("mono.wav", 0.5);
    SoundFiles.write(folder.resolve("stereo.wav"), Sound.RATE, 9600, i -> 0.125, i -> 0.25);
    ModuleUnderTest dealt =
        sampler("files: [mono.wav, stereo.wav], channels: 4", notes(10, 60, 61));
    ModuleUnderTest plain =
        harness.add("plain", "sampler", "in: tune, files: [mono.wav, stereo.wav]");
    harness.play(0.1);
    assertThat(IntStream.range(0, 4).mapToObj(c -> dealt.out().samples(c)[99]))
        .containsExactly(0.5f, 0.125f, 0.25f, 0f);
    assertThat(IntStream.range(0, 2).mapToObj(c -> plain.out().samples(c)[99]))
        .containsExactly(0.625f, 0.75f);
  }

  @Test
  void aFloodOfNotesKeepsToTheCount() throws IOException {
    level("a.wav", 0.01);
    harness
        .folder(folder)
        .feedNotes(
            "flood",
            IntStream.range(0, 300)
                .mapToObj(i -> new Note(i / 3, 9000 + i, 60, 127, 1))
                .toArray(Note[]::new));
    assertThat(
            harness
                .add("sampler", "in: flood, files: a.wav, count: 5")
                .play(0.1)
                .out()
                .samples(0)[2000])
        .isCloseTo(0.05f, within(1e-6f));
  }

  @ParameterizedTest
  @CsvSource({
    "36, 45, 110",
    "37, 600, 2000",
    "38, 300, 5000",
    "39, 1000, 4500",
    "40, 300, 5000",
    "41, 75, 120",
    "42, 8000, 14000",
    "43, 110, 170",
    "44, 6000, 10000",
    "45, 155, 240",
    "46, 8000, 14000",
    "47, 4000, 9000"
  })
  void eachDrumOfTheKitLiesInItsRangeAndDiesAway(int key, double low, double high) {
    Sound sound = Sound.of(sampler("", note(24_000, key, 0.01)).play(3.6));
    assertThat(sound.cut(0, 1.1).centroid()).isBetween(low, high);
    assertThat(sound.cut(0.5, 0.55).peak()).isBetween(0.15, 0.75);
    assertThat(sound.cut(3.4, 3.6).peak()).isLessThan(0.003);
  }

  @Test
  void theKitsClosedHiHatChokesTheOpenOne() {
    Sound sound = Sound.of(sampler("", notes(4800, 46, 66)).play(0.5));
    assertThat(sound.cut(0.09, 0.1).level()).isGreaterThan(-40);
    assertThat(sound.cut(0.3, 0.5).peak()).isZero();
  }
}
