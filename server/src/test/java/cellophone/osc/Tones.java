package cellophone.osc;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import cellophone.api.Partials;
import cellophone.patch.PortRef;
import cellophone.testing.LivePiece;

/**
 * Reads the frames of {@link #PATCH}'s module {@code tones} on the engine's own thread. They prove
 * that a message took effect, which the server's answer to a question would not.
 */
final class Tones {
  static final String PATCH =
      """
      modules:
        cells: {type: hodgepodge, width: 8, height: 8, rate: 0}
        levels: {type: sequence, frames: [[0.5, 0.25]]}
        tones: {type: partials, in: levels, normalize: off}
        voice: {type: additive, in: tones}
      """;

  private volatile double fundamental;
  private volatile double firstAmplitude;

  Tones(LivePiece live) {
    live.engine()
        .taps()
        .attach(
            new PortRef("tones", "out"),
            shape ->
                frame -> {
                  fundamental = ((Partials) frame).frequencies()[0];
                  firstAmplitude = ((Partials) frame).amplitudes()[0];
                });
  }

  double fundamental() {
    return fundamental;
  }

  void awaitFundamental(double hertz) {
    LivePiece.soon().untilAsserted(() -> assertThat(fundamental).isCloseTo(hertz, within(1e-4)));
  }

  void awaitFirstAmplitude(double amplitude) {
    LivePiece.soon()
        .untilAsserted(() -> assertThat(firstAmplitude).isCloseTo(amplitude, within(1e-4)));
  }
}
