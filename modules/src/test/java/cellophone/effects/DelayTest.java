package cellophone.effects;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import cellophone.harness.Harness;
import cellophone.harness.ModuleUnderTest;
import cellophone.testing.Refusals;
import cellophone.testing.Sound;
import java.util.Random;
import java.util.stream.IntStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class DelayTest {
  private static final Sound CLICK = Sound.of(8, i -> i == 7 ? 0.5 : 0);

  private static ModuleUnderTest echoOf(Sound sound, String settings) {
    return new Harness().feedAudio("source", sound.samples).into("delay", "mix: 1, " + settings);
  }

  /** It fades in, so that its echoes begin without a click. */
  private static Sound sine(double hertz, double seconds) {
    return Sound.of(
        (int) (seconds * 48_000),
        i -> 0.2 * Math.min(1, i / 2400.0) * Math.sin(2 * Math.PI * hertz * i / 48_000));
  }

  private static int[] sounding(Sound sound) {
    return IntStream.range(0, sound.samples.length).filter(i -> sound.samples[i] != 0).toArray();
  }

  @ParameterizedTest
  @CsvSource({"1ms, 48", "5.33ms, 256", "0.123456, 5926", "1.5s, 72000"})
  void eachEchoLandsOnItsSample(String time, int samples) {
    ModuleUnderTest delay = echoOf(CLICK, "feedback: 0.5, damping: 20kHz, time: " + time);
    Sound sound = Sound.of(delay.play(0.01 + 3.0 * samples / 48_000), 1);
    assertThat(sounding(sound)).startsWith(7 + samples, 7 + 2 * samples, 7 + 3 * samples);
    assertThat(IntStream.of(1, 2, 3).mapToObj(n -> sound.samples[7 + n * samples]))
        .containsExactly(0.5f, 0.25f, 0.125f);
  }

  @ParameterizedTest
  @CsvSource({"96, 3/4 beat, 22500", "133, 1/3 beat, 7218", "120, 2 bars, 192000"})
  void aTimeInBeatsLandsOnItsSample(double bpm, String time, int samples) {
    ModuleUnderTest delay =
        new Harness()
            .tempo(bpm)
            .feedAudio("source", CLICK.samples)
            .into("delay", "mix: 1, feedback: 0, time: " + time);
    assertThat(sounding(Sound.of(delay.play(4.1)))).containsExactly(7 + samples);
  }

  @Test
  void anEchoComesAfterAWholeMinute() {
    ModuleUnderTest delay = echoOf(CLICK, "channels: 1, time: 1min");
    assertThat(sounding(Sound.of(delay.play(60.1)))).containsExactly(7 + 60 * 48_000);
  }

  @Test
  void pingPongGoesRoundAllChannels() {
    ModuleUnderTest delay =
        echoOf(CLICK, "channels: 3, ping-pong: on, time: 10ms, feedback: 0.5, damping: 20kHz");
    delay.play(0.065);
    for (int c = 0; c < 3; c++) {
      assertThat(sounding(Sound.of(delay, c))).containsExactly(487 + 480 * c, 1927 + 480 * c);
      assertThat(Sound.of(delay, c).samples[487 + 480 * c]).isEqualTo(0.5f / (1 << c));
    }
  }

  @ParameterizedTest
  @CsvSource({"100, 1", "2000, 0.707", "8000, 0.25"})
  void dampingIsALowPassOnEachRepeat(double hertz, double gain) {
    Sound sound =
        Sound.of(echoOf(sine(hertz, 0.2), "time: 0.25, feedback: 1, damping: 2kHz").play(1));
    for (int repeat = 0; repeat < 3; repeat++) {
      assertThat(sound.cut(0.32 + 0.25 * repeat, 0.42 + 0.25 * repeat).amplitude(hertz) / 0.2)
          .isCloseTo(Math.pow(gain, repeat), within(0.01));
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"off", "on"})
  void suddenChangesDoNotClick(String tape) {
    ModuleUnderTest delay = echoOf(sine(201, 2), "time: 0.1, tape: " + tape);
    delay.at(10_001).set("time", 0.0373).at(11_000).set("time", 0.15);
    delay.at(20_003).set("ping-pong", "on").at(25_000).set("feedback", 0.8);
    delay.at(30_000).set("damping", 300).at(35_000).set("mix", 0.2);
    delay.at(40_000).ramp("time", 0.3, 0.5);
    delay.at(50_000).set("tape", tape.equals("on") ? "off" : "on").at(70_000).set("time", 0.001);
    delay.play(1.9);
    assertThat(Sound.of(delay, 0).click()).isLessThan(-70);
    assertThat(Sound.of(delay, 1).click()).isLessThan(-70);
  }

  @ParameterizedTest
  @CsvSource({"off, 1000", "on, 900"})
  void onlyTapeBendsThePitchWhileTheTimeGrows(String tape, double hertz) {
    ModuleUnderTest delay = echoOf(sine(1000, 2), "time: 0.1, feedback: 0, tape: " + tape);
    for (int step = 1; step < 300; step++) {
      delay.at(9600 + 240 * step).set("time", 0.1 + 0.0005 * step);
    }
    assertThat(Sound.of(delay.play(1.7)).cut(0.9, 1.6).strongest(500, 1500))
        .isCloseTo(hertz, within(11.0));
  }

  @Test
  void afterASlideAnEchoIsOnItsSampleAgain() {
    Sound late = Sound.of(120_001, i -> i == 120_000 ? 0.5 : 0);
    ModuleUnderTest delay = echoOf(late, "time: 0.1, feedback: 0, tape: on");
    assertThat(sounding(Sound.of(delay.at(1000).set("time", 0.2).play(3))))
        .containsExactly(129_600);
  }

  @Property(tries = 8, seed = "1")
  void fullFeedbackStaysBoundedWhateverIsDone(@ForAll Random random) {
    ModuleUnderTest delay =
        echoOf(
            Sound.of(48_000, i -> i < 24_000 ? 1 : random.nextDouble(-1, 1)),
            "time: 1ms, longest: 20ms, feedback: 1, damping: 20kHz, channels: "
                + (1 + random.nextInt(3)));
    for (int at = 4800; at < 48_000; at += random.nextInt(3000)) {
      delay.at(at).set("time", random.nextBoolean() ? random.nextInt(2) : random.nextDouble(0.02));
      delay.set("tape", random.nextBoolean()).set("ping-pong", random.nextBoolean());
    }
    // The input and the squeezed return make 3, which the cubic may overshoot by a quarter.
    assertThat(Sound.of(delay.play(1)).peak()).isBetween(2.0, 3.75);
  }

  @Test
  void aTailEndsInZerosAndNotInSubnormals() {
    Sound tail = Sound.of(echoOf(CLICK, "time: 2ms, feedback: 0.8, damping: 500").play(1));
    assertThat(tail.stream().filter(sample -> sample != 0).map(Math::abs).min().orElseThrow())
        .isBetween((double) Float.MIN_NORMAL, 1e-10);
    assertThat(tail.cut(0.9, 1).peak()).isZero();
  }

  @Test
  void aRestartForgetsTheEchoes() {
    ModuleUnderTest delay = echoOf(sine(200, 0.1), "time: 0.15, feedback: 1");
    Sound sound = Sound.of(delay.play(0.2).restart().set("time", 0.2).play(0.5));
    assertThat(sound.cut(0.15, 0.2).peak()).isGreaterThan(0.1);
    assertThat(sound.cut(0.21, 0.7).peak()).isZero();
  }

  @Test
  void aTimePastTheLongestIsRefused() {
    assertThat(Refusals.of(() -> echoOf(CLICK, "time: 61s"))).contains("time", "60");
    assertThat(Refusals.of(() -> echoOf(CLICK, "time: 3s, longest: 2s"))).contains("time", "2");
  }
}
