package cellophone.builtin;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import cellophone.api.Partials;
import cellophone.api.Values;
import cellophone.testing.Piece;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** One wrong reading from a sensor must not outlast itself in the modules that remember levels. */
class SensorSpikeTest {
  private static final String PARTIALS =
      "modules: {pad: {type: sensor, count: 2, timeout: 0}, tones: {type: partials, in: pad, fm: 100}}";

  @ParameterizedTest
  @CsvSource({
    "additive, pad, 0.5",
    "additive, soft, 0.5",
    "additive, pad, 300",
    "subtractive, pad, 0.5",
    "subtractive, soft, 0.5",
    "subtractive, pad, 300"
  })
  void theSoundIsBackWithTheNextReadings(String synth, String source, float reading) {
    String yaml =
        """
        modules:
          pad:   {type: sensor, timeout: 0}
          soft:  {type: envelope, in: pad, smooth: 8}
          tones: {type: partials, in: %s}
          voice: {type: %s, in: %s, gain: -20dB}
          out:   {type: output, in: voice}
        """
            .formatted(source, synth, synth.equals("additive") ? "tones" : source);
    try (Piece piece = Piece.of(yaml)) {
      send(piece, 20, reading);
      double before = decibels(piece);
      piece.send("/pad/set", 65535f).play(3);
      send(piece, 20, reading);
      assertThat(before).isGreaterThan(-45);
      assertThat(decibels(piece)).isCloseTo(before, within(1.0));
    }
  }

  @Test
  void theLoudPassageBeforeASpikeIsStillRememberedAfterIt() {
    try (Piece piece = Piece.of(PARTIALS)) {
      List<Partials> frames = piece.watch("tones", Partials.class);
      send(piece, 1, 0.8f, 0f);
      send(piece, 1, 65535f, 0f);
      send(piece, 1, 0.2f, 0f);
      assertThat(last(frames).amplitudes()[0]).isCloseTo(0.25, within(0.01));
      send(piece, 1, 0.8f, 0f);
      assertThat(last(frames).frequencies()[0]).as("with all of fm").isCloseTo(233.08, within(0.1));
    }
  }

  @Test
  void largeReadingsThatPersistAreNotASpike() {
    try (Piece piece = Piece.of(PARTIALS)) {
      List<Partials> frames = piece.watch("tones", Partials.class);
      send(piece, 600, 1000f, 0f);
      send(piece, 1, 10f, 0f);
      assertThat(last(frames).amplitudes()[0]).isCloseTo(0.01, within(0.001));
    }
  }

  @Test
  void aGradualDecayOfLargeReadingsIsNotASpike() {
    try (Piece piece = Piece.of(PARTIALS)) {
      List<Partials> frames = piece.watch("tones", Partials.class);
      for (float reading = 1024; reading >= 1; reading /= 4) {
        send(piece, 1, reading, 0f);
      }
      assertThat(last(frames).amplitudes()[0]).isCloseTo(1 / 1024.0, within(1e-4));
    }
  }

  @Test
  void aSpikeDoesNotKeepItsBinAmongThePeaks() {
    try (Piece piece =
        Piece.of(
            "modules: {pad: {type: sensor, count: 2}, top: {type: peaks, in: pad, count: 1}}")) {
      List<Values> frames = piece.watch("top", Values.class);
      send(piece, 20, 0.5f, 0f);
      send(piece, 1, 0.5f, 65535f);
      send(piece, 1, 0.5f, 0f);
      assertThat(last(frames).get(0)).isEqualTo(0.5);
    }
  }

  private static void send(Piece piece, int times, Object... reading) {
    for (int i = 0; i < times; i++) {
      piece.send("/pad/set", reading).play(0.02);
    }
    piece.play(0.2);
  }

  private static double decibels(Piece piece) {
    return piece.last(0.2, 0.5).level();
  }

  private static <T> T last(List<T> frames) {
    return frames.get(frames.size() - 1);
  }
}
