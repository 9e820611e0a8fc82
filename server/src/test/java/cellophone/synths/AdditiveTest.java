package cellophone.synths;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import cellophone.api.Partials;
import cellophone.testing.Piece;
import cellophone.testing.Sound;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class AdditiveTest {
  private static String patch(Object frames, String tones, String voice) {
    return """
        modules:
          levels: {type: sequence, frames: %s, rate: 25}
          tones: {type: partials, in: levels, normalize: off, %s}
          voice: {type: additive, in: tones, gain: 0, %s}
          out: {type: output, in: voice}
        """
        .formatted(frames, tones, voice);
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 16, 1024})
  void movingLevelsMatchExactSines(int count) {
    Random random = new Random(count);
    List<Double> hertz = random.doubles(count, 40, 16_000).boxed().toList();
    List<List<Double>> levels =
        Stream.generate(() -> random.doubles(count, 0, 0.8 / count).boxed().toList())
            .limit(5)
            .toList();
    Sound sound =
        Piece.sound(patch(levels, "fundamental: 1, tuning: " + hertz, ""), 20.2).cut(20, 20.2);
    Sound exact =
        Sound.of(
            sound.samples.length,
            i -> {
              int n = 20 * 48_000 + i;
              List<Double> from = levels.get((n / 1920 + 4) % 5);
              List<Double> to = levels.get(n / 1920 % 5);
              return IntStream.range(0, count)
                  .mapToDouble(
                      p ->
                          (from.get(p) + (to.get(p) - from.get(p)) * (n % 1920) / 1920)
                              * Math.sin(2 * Math.PI * hertz.get(p) * n / 48_000))
                  .sum();
            });
    assertThat(sound.errorAgainst(exact)).isLessThan(-90);
  }

  @Test
  void thereIsNoSeamWhereTheKernelsHandOver() {
    // 200 partials are steady, so transformed; then glide on oscillators; then are steady again.
    try (Piece piece =
        Piece.of(patch(List.of(Collections.nCopies(200, 0.004)), "fundamental: 10", ""))) {
      List<Partials> frames = piece.watch("tones", Partials.class);
      Sound sound = piece.at(9600, "/tones/fundamental/ramp", 12, 0.2).play(0.7).sound();
      double[] turns = new double[sound.samples.length + 1];
      double hertz = 10;
      double slope = 0;
      for (int n = 0, next = 0, left = 0; n < sound.samples.length; n++, left--) {
        if (next < frames.size() && frames.get(next).time() == n) {
          left = frames.get(next).span();
          slope = (frames.get(next++).frequencies()[0] - hertz) / left;
        }
        turns[n + 1] = turns[n] + (hertz + (left > 0 ? slope / 2 : 0)) / 48_000;
        hertz += left > 0 ? slope : 0;
      }
      assertThat(hertz).isCloseTo(12, within(1e-9));
      Sound exact =
          Sound.of(
              sound.samples.length,
              n ->
                  IntStream.rangeClosed(1, 200)
                      .mapToDouble(p -> 0.004 * Math.sin(2 * Math.PI * p * turns[n]))
                      .sum());
      for (double from = 0.04; from < 0.65; from += 0.04) {
        assertThat(
                Sound.of(sound.samples.length, n -> sound.samples[n] - exact.samples[n])
                    .cut(from, from + 0.04)
                    .peak())
            .isLessThan(1e-5);
      }
    }
  }

  @Test
  void partialsFadeOutBeforeTheyWouldAlias() {
    Sound sound =
        Piece.sound(patch("[[0.2, 0.2, 0.2]]", "fundamental: 1000, tuning: [21, 22.8, 30]", ""), 1)
            .cut(0.1, 1);
    assertThat(sound.amplitude(21_000)).isCloseTo(0.2, within(1e-4));
    assertThat(sound.amplitude(22_800)).isCloseTo(0.1, within(1e-4));
    assertThat(sound.amplitude(18_000)).isLessThan(1e-6);
  }

  @Test
  void partialsAreDealtRoundTheChannels() {
    try (Piece piece = Piece.of(patch("[[0.2, 0.2]]", "fundamental: 200", "channels: 2"))) {
      piece.at(24_000, "/voice/spread", 1).play(1);
      assertThat(piece.sound(0).cut(0.1, 0.5).amplitude(400)).isLessThan(1e-6);
      assertThat(piece.sound(1).cut(0.1, 0.5).amplitude(400)).isCloseTo(0.2, within(1e-4));
      assertThat(piece.sound(0).cut(0.6, 1).amplitude(400))
          .isCloseTo(0.2 * Math.sqrt(0.5), within(1e-4));
      assertThat(piece.sound().click()).isLessThan(-70);
    }
  }

  @Test
  void aJumpOfGainDoesNotClick() {
    try (Piece piece = Piece.of(patch("[[0.5]]", "fundamental: 220", ""))) {
      Sound sound =
          piece.at(10_050, "/voice/gain", -96).at(20_100, "/voice/gain", 0).play(1).sound();
      assertThat(sound.cut(0.25, 0.4).peak()).isZero();
      assertThat(sound.click()).isLessThan(-60);
    }
  }

  @Test
  void aSineIsAsPureAfterAnHour() {
    try (Piece piece =
        Piece.of(
            "audio: {channels: 1, block: 4096}\n" + patch("[[0.5]]", "fundamental: 440", ""))) {
      for (Sound second : List.of(piece.last(0.2, 1), piece.last(3600, 1))) {
        assertThat(second.strongest(400, 500)).isCloseTo(440, within(0.002));
        assertThat(Sound.decibels(second.share(hertz -> Math.abs(hertz - 440) > 100)))
            .isLessThan(-100);
      }
    }
  }
}
