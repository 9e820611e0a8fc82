package cellophone.measures;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import cellophone.api.Audio;
import cellophone.api.Shape;
import cellophone.stream.Pcm;
import cellophone.stream.WavWriter;
import cellophone.testing.Ffmpeg;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.function.Consumer;
import java.util.function.DoubleBinaryOperator;
import java.util.regex.Pattern;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class SoundMeterTest {
  /** Low, so that minutes are quick. */
  private static final int SLOW_RATE = 8000;

  private static double sine(double hertz, double seconds) {
    return Math.sin(2 * Math.PI * hertz * seconds);
  }

  /** The function is given a channel and a time. */
  private static List<Audio> blocks(
      int rate, int channels, double seconds, DoubleBinaryOperator sound) {
    List<Audio> blocks = new ArrayList<>();
    for (int at = 0; at < seconds * rate; at += rate / 100) {
      Audio block = Shape.audio(channels, rate / 100).newFrame();
      block.stamp(at, block.length(), false);
      for (int c = 0; c < channels; c++) {
        for (int i = 0; i < block.length(); i++) {
          block.channel(c)[i] = (float) sound.applyAsDouble(c, (double) (at + i) / rate);
        }
      }
      blocks.add(block);
    }
    return blocks;
  }

  private static SoundMeasures measure(List<Audio> blocks, Consumer<Reading> listener) {
    Audio first = blocks.get(0);
    SoundMeter meter = new SoundMeter(100 * first.length(), first.channels(), listener);
    blocks.forEach(block -> meter.add(block, 0, block.length()));
    return meter.measures();
  }

  private static SoundMeasures measure(
      int rate, int channels, double seconds, DoubleBinaryOperator sound) {
    return measure(blocks(rate, channels, seconds, sound), reading -> {});
  }

  @Test
  void aFullScaleSineReadsAsTheStandardSays() {
    SoundMeasures sine = measure(48_000, 2, 4, (c, t) -> c * sine(997, t));
    assertThat(sine.loudness()).isCloseTo(-3.01, within(0.005));
    assertThat(sine.loudest()).isCloseTo(-3.01, within(0.005));
    assertThat(sine.rms()).isCloseTo(-6.02, within(0.005));
    assertThat(sine.range()).isCloseTo(0, within(0.01));
    assertThat(sine.brightness()).isCloseTo(997, within(2.0));
  }

  /** Notes and noise at levels from below both gates to near full scale. */
  @ParameterizedTest
  @CsvSource({"48000, 2", "44100, 1", "96000, 2", "32000, 3"})
  void loudnessRangeAndTruePeakAreThoseOfFfmpeg(int rate, int channels, @TempDir Path folder)
      throws Exception {
    Random random = new Random(rate);
    double[] dice = random.doubles(64).toArray();
    List<Audio> blocks =
        blocks(
            rate,
            channels,
            16,
            (c, t) ->
                Math.pow(10, t > 14 ? -4 : -0.4 - 1.2 * dice[(int) (t / 1.7)])
                    * Math.abs(sine(1, t))
                    * (sine(30 * Math.pow(300, dice[(int) (2 * t + 10 * c) + 10]), t)
                        + 0.02 * random.nextGaussian()));
    try (WavWriter wav =
        new WavWriter(folder.resolve("a.wav"), rate, channels, Pcm.FLOAT_32, 16L * rate)) {
      for (Audio block : blocks) {
        wav.write(block, 0, 16L * rate);
      }
    }
    // ffmpeg would take a third channel for a subwoofer's, and leave it out.
    new Ffmpeg(folder)
        .run(
            "-i a.wav -af 'channelmap=channel_layout=%s,ebur128=peak=true:metadata=1,ametadata=print:file=a.txt' -f null -"
                .formatted(List.of("mono", "stereo", "3.0").get(channels - 1)));
    String theirs = Files.readString(folder.resolve("a.txt"));
    List<Reading> readings = new ArrayList<>();
    SoundMeasures ours = measure(blocks, readings::add);
    assertThat(ours.loudness()).isCloseTo(last(theirs, "I"), within(0.03));
    assertThat(readings.get(readings.size() - 1).loudness())
        .isCloseTo(last(theirs, "S"), within(0.03));
    assertThat(ours.range()).isGreaterThan(3).isCloseTo(last(theirs, "LRA"), within(0.1));
    assertThat(ours.truePeak()).isCloseTo(20 * Math.log10(last(theirs, "true_peak")), within(0.1));
  }

  private static double last(String metadata, String key) {
    return Pattern.compile("r128\\." + key + "=(.*)")
        .matcher(metadata)
        .results()
        .mapToDouble(each -> Double.parseDouble(each.group(1)))
        .reduce((earlier, later) -> later)
        .orElseThrow();
  }

  /** The crests fall halfway between samples. */
  @ParameterizedTest
  @CsvSource({"12000, -3.01", "8000, -1.25", "6000, -0.69"})
  void theTruePeakLiesBetweenTheSamples(double hertz, double peak) {
    SoundMeasures sound =
        measure(
            48_000,
            1,
            0.3,
            (c, t) -> Math.min(1, t * 20) * sine(hertz, t + 0.25 / hertz + 1 / 96e3));
    assertThat(sound.peak()).isCloseTo(peak, within(0.01));
    assertThat(sound.truePeak()).isCloseTo(0, within(0.02));
  }

  @Property(tries = 5)
  void theMeasuresDoNotDependOnWhereTheSoundIsCut(@ForAll Random random) {
    List<Audio> blocks =
        blocks(SLOW_RATE, 2, 4, (c, t) -> sine(0.3, t) * random.nextGaussian() / 8);
    SoundMeter meter = new SoundMeter(SLOW_RATE, 2, reading -> {});
    for (Audio block : blocks) {
      int cut = random.nextInt(block.length());
      meter.add(block, 0, cut);
      meter.add(block, cut, block.length());
    }
    assertThat(meter.measures()).hasToString(measure(blocks, reading -> {}).toString());
  }

  @Test
  void silenceIsTimedAndIsNotUnchanged() {
    SoundMeasures sound =
        measure(SLOW_RATE, 1, 50, (c, t) -> (t < 5 || t >= 45 ? 0.5 : 9e-5) * sine(440, t));
    assertThat(sound.longestSilence()).isEqualTo(40);
    assertThat(sound.silentShare()).isEqualTo(0.8);
    assertThat(sound.longestUnchanged()).isLessThan(6);
    assertThat(measure(SLOW_RATE, 1, 5, (c, t) -> 0)).hasToString("silent");
  }

  @Test
  void aSlowDriftIsAChangeOverMinutesAndAPulseOneOverSeconds() {
    SoundMeasures still = measure(SLOW_RATE, 1, 200, (c, t) -> 0.1 * sine(440, t));
    assertThat(still.longestUnchanged()).isEqualTo(200);
    SoundMeasures drift =
        measure(SLOW_RATE, 1, 200, (c, t) -> Math.pow(10, -t / 400) * sine(440, t));
    assertThat(drift.changeOverSeconds()).isCloseTo(0.05 * 4.5, within(0.02));
    assertThat(drift.changeOverMinutes()).isCloseTo(3, within(0.1));
    assertThat(drift.longestUnchanged()).isLessThan(90);
    SoundMeasures pulse =
        measure(SLOW_RATE, 1, 100, (c, t) -> (0.5 + 0.3 * sine(0.25, t)) * sine(440, t));
    assertThat(pulse.changeOverSeconds()).isGreaterThan(3);
    assertThat(pulse.changeOverMinutes()).isLessThan(0.05);
    assertThat(pulse.longestUnchanged()).isLessThan(5);
  }

  @Test
  void aToneThatCirclesAmongTheSpeakersChanges() {
    SoundMeasures sound =
        measure(
            SLOW_RATE,
            3,
            30,
            (c, t) -> (c == 1 ? 0 : 0.3 + 0.2 * (c - 1) * sine(0.1, t)) * sine(440, t));
    assertThat(sound.longestUnchanged()).isLessThan(5);
  }
}
