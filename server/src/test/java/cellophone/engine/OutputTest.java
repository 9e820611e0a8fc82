package cellophone.engine;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import cellophone.testing.Piece;
import cellophone.testing.Probe;
import cellophone.testing.Sound;
import java.util.Random;
import java.util.stream.IntStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;

class OutputTest {
  private static Piece piece(String top, String modules) {
    return Piece.of(
        top + "\nmodules: {dc: {type: steady, level: 0.25}, " + modules + "}", Probe.STEADY);
  }

  private static Sound through(String top, Sound sound) {
    try (Piece piece =
        Piece.of(
            top + "\nmodules: {tape: {type: tape}, out: {type: output, in: tape}}",
            Probe.tape("tape", sound))) {
      return piece.play(sound.seconds()).sound();
    }
  }

  @Test
  void outputsSumOnTheirChannels() {
    try (Piece piece =
        piece(
            "audio: {channels: 3}",
            "all: {type: output, in: dc}, one: {type: output, in: [dc, dc], channels: 2}")) {
      piece.play(0.1);
      assertThat(IntStream.range(0, 3).mapToObj(c -> piece.sound(c).mean()))
          .containsExactly(0.25, 0.75, 0.25);
    }
  }

  @Test
  void theMasterMuteAndGainFadeEverything() {
    try (Piece piece = piece("", "out: {type: output, in: dc}")) {
      Sound sound =
          piece
              .at(4800, "/server/mute", 1)
              .at(9600, "/server/mute", 0)
              .at(9600, "/server/gain", -20)
              .play(0.4)
              .sound();
      assertThat(sound.cut(0.12, 0.2).peak()).isZero();
      assertThat(sound.cut(0.3, 0.4).mean()).isCloseTo(0.025, within(1e-6));
      assertThat(sound.click()).isLessThan(-60);
    }
  }

  @Test
  void afterAPanicTheSoundStartsAfresh() {
    try (Piece piece = Piece.of(EngineTest.TONE)) {
      Sound sound = piece.at(9600, "/server/panic").play(0.5).sound();
      assertThat(sound.cut(0.21, 0.213).peak()).isZero();
      assertThat(sound.cut(0.4, 0.5).amplitude(220)).isCloseTo(0.5, within(0.001));
      assertThat(sound.click()).isLessThan(-60);
    }
  }

  @Test
  void quietSoundPassesTheLimiterUnchanged() {
    Random random = new Random(1);
    Sound noise = Sound.of(20_000, i -> random.nextDouble(-0.89, 0.89));
    assertThat(through("", noise).firstDifference(noise)).isNegative();
  }

  @Property(tries = 20, seed = "3")
  void nothingPassesTheCeiling(@ForAll Random random) {
    double ceiling = -random.nextInt(30);
    double[] wild = {1e20, 1e6, -1e30, 3};
    Sound sound =
        through(
            "audio: {ceiling: %s, block: %d}".formatted(ceiling, 16 + random.nextInt(1000)),
            Sound.of(
                20_000,
                i -> random.nextInt(3000) == 0 ? wild[random.nextInt(4)] : random.nextGaussian()));
    assertThat(sound.peak()).isPositive().isLessThanOrEqualTo(Math.pow(10, ceiling / 20));
  }

  @Test
  void aLoudSineIsTurnedDownNotClippedAndTheLevelComesBack() {
    Sound sine =
        Sound.of(
            240_000,
            i -> (i > 9600 && i < 48_000 ? 4 : 0.5) * Math.sin(2 * Math.PI * 100 * i / 48_000));
    Sound limited = through("", sine);
    assertThat(limited.cut(0.5, 1).amplitude(100)).isCloseTo(0.89, within(0.01));
    assertThat(Sound.decibels(limited.cut(0.5, 1).share(hertz -> hertz > 150))).isLessThan(-80);
    assertThat(limited.cut(4, 5).firstDifference(sine.cut(4, 5))).isNegative();
  }
}
