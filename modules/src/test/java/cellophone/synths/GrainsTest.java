package cellophone.synths;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import cellophone.api.Speaker;
import cellophone.harness.Harness;
import cellophone.harness.ModuleUnderTest;
import cellophone.harness.Note;
import cellophone.testing.Refusals;
import cellophone.testing.Sound;
import cellophone.testing.SoundFiles;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class GrainsTest {
  /** Grains of 48 samples, one in every 60, whose middle shows the level of their source. */
  private static final String PROBING = "channels: 1, size: 1ms, density: 800, ";

  @TempDir Path folder;

  private final Harness harness = new Harness();

  @BeforeEach
  void useTheFolder() {
    harness.folder(folder);
  }

  @AfterEach
  void closeTheFiles() {
    harness.close();
  }

  private void write(String name, int frames, IntToDoubleFunction sound) throws IOException {
    SoundFiles.write(folder.resolve(name), Sound.RATE, frames, sound);
  }

  /** The source's level under each probing grain, from one sample on. */
  private static double[] probed(ModuleUnderTest grains, int from) {
    float[] samples = grains.out().samples(0);
    double window = Math.pow(Math.sin(Math.PI * 24.5 / 48), 2);
    return IntStream.range(from / 60, samples.length / 60)
        .mapToDouble(i -> samples[60 * i + 24] / window)
        .toArray();
  }

  private static List<Integer> onsets(float[] samples) {
    return IntStream.range(0, samples.length)
        .filter(i -> samples[i] != 0 && (i == 0 || samples[i - 1] == 0))
        .boxed()
        .toList();
  }

  @ParameterizedTest
  @ValueSource(ints = {16, 100, 4096})
  void everyGrainBeginsOnItsSampleWhateverTheBlock(int block) throws IOException {
    write("a.wav", 9600, i -> 0.5);
    harness.blockSize(block).feedNotes("tune", new Note(50_001, 50_002, 67, 99, 1));
    ModuleUnderTest grains =
        harness.add("grains", "notes: tune, files: a.wav, size: 5ms, density: 70");
    grains.at(48_000).set("density", 0).play(1.1);
    assertThat(onsets(grains.out().samples(0)))
        .isEqualTo(
            IntStream.concat(IntStream.range(0, 70).map(n -> n * 48_000 / 70), IntStream.of(50_001))
                .boxed()
                .toList());
  }

  @Test
  void aScatteredGrainStaysWithinItsPeriod() throws IOException {
    write("a.wav", 9600, i -> 0.5);
    List<Integer> onsets =
        onsets(
            harness
                .add("grains", "files: a.wav, size: 1ms, density: 50, density-scatter: 0.9")
                .play(4)
                .out()
                .samples(0));
    assertThat(onsets.stream().map(each -> each / 960))
        .isEqualTo(IntStream.range(0, 200).boxed().toList());
    assertThat(onsets.stream().mapToInt(each -> each % 960).average().orElseThrow())
        .isCloseTo(432, within(60.0));
  }

  @Test
  void grainsOfASineHaveNoClicksHoweverTheyArePlayed() throws IOException {
    SoundFiles.write(folder.resolve("a.wav"), 44_100, 22_050, SoundFiles.sine(440, 44_100));
    ModuleUnderTest grains =
        harness.add(
            "grains",
            "files: a.wav, size: 60ms, size-scatter: 1, density: 80, density-scatter: 1, pitch: [0, 7], pitch-scatter: 12, reverse-scatter: 0.5");
    grains
        .at(9000)
        .set("size", 2)
        .at(20_001)
        .set("x", 0)
        .set("spread", 0)
        .set("reverse", true)
        .at(30_003)
        .ramp("density", 900, 0.3)
        .set("size", 0.02)
        .play(1.5);
    assertThat(Sound.of(grains).level()).isGreaterThan(-20);
    assertThat(Sound.of(grains).click()).isLessThan(-85);
  }

  @ParameterizedTest
  @CsvSource({"'pitch: 7', 60, 7", "'root: A3', 45, -12", "'pitch: -0.5', 84, 23.5"})
  void aGrainHasItsPitch(String settings, int note, double semitones) throws IOException {
    SoundFiles.write(folder.resolve("a.wav"), 44_100, 100_000, SoundFiles.sine(440, 44_100));
    harness.feedNotes("tune", new Note(0, 1, note, 127, 1));
    Sound sound =
        Sound.of(
            harness.add("grains", "notes: tune, files: a.wav, size: 0.5, " + settings).play(0.5));
    assertThat(12 * Math.log(sound.strongest(50, 5000) / 440) / Math.log(2))
        .isCloseTo(semitones, within(0.01));
  }

  @ParameterizedTest
  @CsvSource({"off, 1", "on, -1"})
  void aGrainOfALongFileIsExactAndNoneComesWithoutTimeToFetchIt(String reverse, int step)
      throws IOException {
    SoundFiles.sparse(
        folder.resolve("a.wav"), 20_000_000, 9_980_000, 10_020_000, i -> 2 * SoundFiles.noise(i));
    Sound sound =
        Sound.of(
            harness
                .add(
                    "grains",
                    "files: a.wav, channels: 1, position: 0.5, position-scatter: 0, size: 0.5, density: 1, reverse: "
                        + reverse)
                .play(1.6));
    assertThat(sound.cut(0, 1).peak()).isZero();
    int first = step > 0 ? 9_988_000 : 10_011_999;
    assertThat(
            sound
                .cut(1, 1.5)
                .errorAgainst(
                    Sound.of(
                        24_000,
                        i ->
                            2
                                * SoundFiles.noise(first + step * i)
                                * Math.pow(Math.sin(Math.PI * (i + 0.5) / 24_000), 2))))
        .isLessThan(-100);
  }

  @Test
  void overAHundredThousandGrainsTheStretchesMatchTheWeights() throws IOException {
    // Eight stretches over two files, which part in the middle of one.
    write("1.wav", 25_000, i -> (1 + i / 10_000) / 10.0);
    write("2.wav", 55_000, i -> (1 + (i + 25_000) / 10_000) / 10.0);
    double[] weights = {3, 0, 8, 1, 0.05, -2, 5, 2.95};
    harness.feedValues("bins", weights);
    ModuleUnderTest grains = harness.add("grains", PROBING + "files: ., weights: bins").play(125);
    int[] counts = new int[weights.length];
    for (double level : Arrays.copyOf(probed(grains, 0), 100_000)) {
      counts[(int) Math.round(10 * level) - 1]++;
    }
    for (int i = 0; i < weights.length; i++) {
      double expected = 100_000 * Math.max(0, weights[i]) / 20;
      assertThat((double) counts[i])
          .as("stretch %d", i)
          .isCloseTo(expected, within(3.5 * Math.sqrt(expected)));
    }
  }

  @Test
  void newWeightsActAtOnceAndNoneIsSilence() throws IOException {
    write("a.wav", 9600, i -> i < 4800 ? 0.25 : 0.5);
    harness.feedValues("bins", new double[] {1, 0}, new double[] {0, 0}, new double[] {0, 9});
    double[] levels =
        probed(harness.add("grains", PROBING + "files: a.wav, weights: bins").play(0.03), 0);
    for (int i = 0; i < 24; i++) {
      assertThat(levels[i]).isCloseTo(i < 8 ? 0.25 : i < 16 ? 0 : 0.5, within(1e-4));
    }
  }

  /** Four tones that are in the order of neither their pitch nor their level. */
  private static double shuffledTones(int frame) {
    int part = frame / 19_200 % 4;
    return new double[] {0.2, 0.1, 0.4, 0.8}[part]
        * Math.sin(2 * Math.PI * new int[] {2000, 500, 4000, 1000}[part] * frame / Sound.RATE);
  }

  @ParameterizedTest
  @CsvSource({
    "time, 2000 500 4000 1000",
    "brightness, 500 1000 2000 4000",
    "loudness, 500 2000 4000 1000"
  })
  void anOrderSortsFilesAndWhatWasHeardAlike(String order, String tones) throws IOException {
    write("1.wav", 38_400, GrainsTest::shuffledTones);
    write("2.wav", 38_400, i -> shuffledTones(i + 38_400));
    harness.feedAudio("mic", Sound.of(4 * 76_800, GrainsTest::shuffledTones).samples);
    List<ModuleUnderTest> all = new ArrayList<>();
    for (int stretch = 0; stretch < 4; stretch++) {
      double[] weights = new double[4];
      weights[stretch] = 1;
      harness.feedValues("bins" + stretch, weights);
      String settings =
          "size: 20ms, density: 100, order: %s, weights: bins%d, ".formatted(order, stretch);
      all.add(harness.add("files" + stretch, "grains", settings + "files: ."));
      all.add(
          harness
              .add("live" + stretch, "grains", settings + "in: mic, memory: 1.6")
              .at(153_600)
              .set("freeze", true));
    }
    harness.skip(3.3).play(0.7);
    for (int i = 0; i < all.size(); i++) {
      double wanted = Double.parseDouble(tones.split(" ", -1)[i / 2]);
      assertThat(Sound.of(all.get(i)).share(hertz -> Math.abs(hertz - wanted) < 200))
          .as("module %d", i)
          .isGreaterThan(0.85);
    }
  }

  @Test
  void pickAndPositionChooseAFileAndAPlaceWithinTheirScatter() throws IOException {
    for (int file = 0; file < 3; file++) {
      double base = file / 4.0;
      write(file + ".wav", 48_000, i -> base + i / 480_000.0);
    }
    ModuleUnderTest grains =
        harness
            .add("grains", PROBING + "files: ., pick: 0.5, position: 0.25, position-scatter: 0.2")
            .play(1);
    DoubleSummaryStatistics places =
        Arrays.stream(probed(grains, 0)).map(level -> 10 * (level - 0.25)).summaryStatistics();
    assertThat(places.getMin()).isCloseTo(0.2, within(0.005));
    assertThat(places.getMax()).isCloseTo(0.4, within(0.005));
  }

  @Test
  void theMemoryHasTheLastOfTheInputUntilItIsFrozenAndNothingAfterARestart() {
    harness.feedAudio("mic", Sound.of(20 * Sound.RATE, i -> i / (20.0 * Sound.RATE)).samples);
    ModuleUnderTest grains = harness.add("grains", PROBING + "in: mic, memory: 2s");
    grains.at(15 * Sound.RATE).set("freeze", true).play(18);
    DoubleSummaryStatistics seconds =
        Arrays.stream(probed(grains, 16 * Sound.RATE))
            .map(level -> 20 * level)
            .sorted()
            .skip(30)
            .summaryStatistics();
    assertThat(seconds.getMin()).isCloseTo(13, within(0.1));
    assertThat(seconds.getMax()).isCloseTo(15, within(0.01));
    assertThat(Sound.of(grains.restart().play(1)).cut(18.1, 19).peak()).isZero();
  }

  @Test
  void fastAndLongGrainsOfALiveInputDoNotClickAtItsEndsOrAtAFreeze() {
    harness.feedAudio("mic", Sound.of(14 * Sound.RATE, SoundFiles.sine(233, Sound.RATE)).samples);
    ModuleUnderTest grains =
        harness.add(
            "grains",
            "in: mic, memory: 0.4, size: 0.3, size-scatter: 1, pitch: [-24, 0, 19], reverse-scatter: 0.5, density: 12");
    Sound sound =
        Sound.of(grains.at(30_011).set("freeze", true).at(41_000).set("freeze", false).play(13));
    assertThat(sound.cut(12, 13).level()).isGreaterThan(-25);
    assertThat(sound.cut(0, 2).click()).isLessThan(-55);
    assertThat(sound.cut(11, 13).click()).isLessThan(-80);
  }

  @Test
  void grainsFallAmongTheSpeakersAtTheLevelOfTheirMaterial() throws IOException {
    write("a.wav", 480_000, SoundFiles::noise);
    harness.speakers(
        List.of(
            new Speaker(0, 0, 0, 0),
            new Speaker(4, 0, 0, 0),
            new Speaker(0, 4, 0, 0),
            new Speaker(4, 4, 0, 0)));
    ModuleUnderTest corner =
        harness.add("corner", "grains", "files: a.wav, size: 50ms, density: 200, x: 1, y: 0");
    ModuleUnderTest row =
        harness.add("row", "grains", "files: a.wav, size: 20ms, density: 1000, channels: 12");
    harness.play(1);
    double material = Sound.of(48_000, SoundFiles::noise).level();
    assertThat(Sound.of(corner, 1).level()).isCloseTo(material, within(1.0));
    assertThat(IntStream.of(0, 2, 3).mapToDouble(c -> Sound.of(corner, c).peak()))
        .containsOnly(0.0);
    for (int c = 1; c < 11; c++) {
      assertThat(Sound.of(row, c).level()).isCloseTo(material - Sound.decibels(11), within(2.0));
    }
  }

  @Test
  void withNothingGivenItPlaysItsOwnSounds() {
    ModuleUnderTest grains = harness.add("grains", "").play(3);
    assertThat(Sound.of(grains, 0).level()).isBetween(-28.0, -16.0);
    assertThat(Sound.of(grains, 0).errorAgainst(Sound.of(grains, 1))).isGreaterThan(-6);
  }

  @Test
  void filesAndAnInputTogetherAreRefused() throws IOException {
    write("a.wav", 100, i -> 0);
    harness.feedAudio("mic", new float[1]);
    assertThat(Refusals.of(() -> harness.add("grains", "in: mic, files: a.wav")))
        .contains("not from both");
  }
}
