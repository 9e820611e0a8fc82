package cellophone.effects;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import cellophone.testing.Piece;
import cellophone.testing.Probe;
import cellophone.testing.Series;
import cellophone.testing.Sound;
import java.util.function.DoublePredicate;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class EffectsTest {
  private static Piece piece(String effect, Sound input) {
    return Piece.of(
        "modules: {tape: {type: tape}, effect: {in: tape, type: %s}, out: {type: output, in: effect}}"
            .formatted(effect),
        Probe.tape("tape", input));
  }

  private static Sound sine(double hertz) {
    return Sound.of(48_000, i -> 0.1 * Math.sin(2 * Math.PI * hertz * i / 48_000));
  }

  private static Sound click(double seconds) {
    return Sound.of((int) (seconds * 48_000), i -> i == 0 ? 0.5 : 0);
  }

  @ParameterizedTest
  @CsvSource({
    "lowpass, 100, 1",
    "lowpass, 1000, 2",
    "lowpass, 4000, 0.0632",
    "highpass, 250, 0.0659",
    "highpass, 1000, 2",
    "bandpass, 1000, 1",
    "notch, 1000, 0",
    "notch, 100, 1"
  })
  void aFilterHasTheResponseOfItsAnalogue(String mode, double hertz, double gain) {
    try (Piece piece = piece("filter, resonance: 2, mode: " + mode, sine(hertz))) {
      assertThat(piece.play(1).sound().cut(0.5, 1).amplitude(hertz) / 0.1)
          .isCloseTo(gain, within(0.011 * gain + 1e-4));
    }
  }

  @Test
  void aFilterJumpsAboutWithoutAClick() {
    try (Piece piece = piece("filter", sine(200))) {
      piece
          .at(5000, "/effect/cutoff", 100)
          .at(10_050, "/effect/mode", "highpass")
          .at(15_070, "/effect/resonance", 10)
          .play(0.5);
      assertThat(piece.sound().click()).isLessThan(-70);
    }
  }

  @Test
  void aMixHasGainsAndFadesFromFirstToLast() {
    try (Piece piece =
        Piece.of(
            """
        modules:
          a: {type: steady, level: 0.1}
          b: {type: steady, level: 2}
          c: {type: steady, level: 0.4}
          all: {type: mix, in: [a, b, c], gains: [0, -20dB]}
          out: {type: output, in: all}
        """,
            Probe.STEADY)) {
      Sound sound =
          piece
              .at(4800, "/all/fade", 0)
              .at(9600, "/all/fade", 1)
              .at(14_400, "/all/fade", 0.25)
              .play(0.4)
              .sound();
      assertThat(IntStream.range(0, 4).mapToDouble(i -> sound.samples[4000 + 4800 * i]).toArray())
          .containsExactly(new double[] {0.7, 0.1, 0.4, 0.3}, within(1e-6));
    }
  }

  @ParameterizedTest
  @ValueSource(doubles = {1, 4})
  void aReverbTakesItsTimeToDieAndItsChannelsDiffer(double decay) {
    try (Piece piece = piece("reverb, mix: 1, decay: " + decay, click(9))) {
      Sound tail = piece.play(4).sound();
      ToDoubleFunction<DoublePredicate> fall =
          band -> {
            Sound early = tail.cut(0.3, 0.5);
            Sound late = tail.cut(0.3 + decay / 4, 0.5 + decay / 4);
            return early.level()
                + Sound.decibels(early.share(band))
                - late.level()
                - Sound.decibels(late.share(band));
          };
      assertThat(fall.applyAsDouble(hertz -> hertz < 800)).isCloseTo(15, within(1.5));
      assertThat(fall.applyAsDouble(hertz -> hertz > 4500 && hertz < 5500))
          .isCloseTo(30, within(4.0));
      assertThat(
              Series.correlation(
                  tail.cut(0.1, 1).stream().toArray(),
                  piece.sound(1).cut(0.1, 1).stream().toArray()))
          .isCloseTo(0, within(0.15));
      Sound dense = tail.cut(0.2, 0.25);
      assertThat(dense.peak() / Math.sqrt(dense.power())).as("no echo stands out").isLessThan(5);
    }
  }

  /** Denormals are what would make a silence slow, so there must be none, and then only zeros. */
  @Test
  void afterOneNoteHalfAnHourOfNothingIsExactlyNothing() {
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
}
