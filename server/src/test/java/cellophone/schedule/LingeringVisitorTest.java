package cellophone.schedule;

import static org.assertj.core.api.Assertions.assertThat;

import cellophone.engine.Engine;
import cellophone.patch.Patch;
import cellophone.testing.Piece;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** A visitor walks up to a doorway, sways about its threshold for twelve seconds, and leaves. */
class LingeringVisitorTest {
  private static final String PATCH =
      """
      audio: {rate: 8000, channels: 1}
      modules:
        range: {type: sensor, address: /range, rest: 400}
        calm:  {type: smooth, in: range, median: 5}
      when:
        - {from: calm, below: 100, rearm: 180, rest: 5s, send: /clean, to: 9}
        - {from: range, below: 100, send: /naive, to: 9}
      """;

  private static final int READINGS_PER_SECOND = 20;
  private static final int SECONDS = 20;

  private static double centimetres(double seconds) {
    double away = Math.max(0, Math.max(3 - seconds, seconds - 15));
    return Math.min(400, 100 + 100 * away + 10 * Math.sin(seconds));
  }

  /** A sensor that loses its echo reads either its greatest range or 0. */
  @ParameterizedTest
  @ValueSource(doubles = {400, 0})
  void aRuleWithAMedianAndRearmStrikesOnceWhereABareBoundStrikesOften(double dropout) {
    Patch patch = Piece.patch(PATCH);
    for (int seed = 1; seed <= 50; seed++) {
      Random random = new Random(seed);
      try (Piece piece = new Piece(patch, Engine.Options.offline(1))) {
        List<String> strikes = new ArrayList<>();
        piece.automate((to, message, sample, then) -> strikes.add(message.address()));
        for (int i = 5; i < SECONDS * READINGS_PER_SECOND; i++) {
          double seconds = (double) i / READINGS_PER_SECOND;
          double reading = centimetres(seconds) + 8 * random.nextGaussian();
          piece.at(
              patch.audio().samples(seconds),
              "/range",
              random.nextDouble() < 0.02 ? dropout : reading);
        }
        piece.play(SECONDS);
        assertThat(strikes).as("seed %d", seed).containsOnlyOnce("/clean");
        assertThat(Collections.frequency(strikes, "/naive")).as("seed %d", seed).isGreaterThan(20);
      }
    }
  }
}
