package cellophone.builtin;

import static org.assertj.core.api.Assertions.assertThat;

import cellophone.api.Values;
import cellophone.engine.Engine;
import cellophone.engine.Refusal;
import cellophone.engine.Snapshot;
import cellophone.testing.Piece;
import java.util.List;
import org.junit.jupiter.api.Test;

/** When a sensor or a canvas times out, the modules that remember its frames come to rest too. */
class SensorTimeoutTest {
  private static final String CHAIN =
      """
      modules:
        pad:    {type: sensor, rest: [0.25, 0], timeout: 1s}
        double: {type: range, in: pad, output: [0, 2]}
        soft:   {type: envelope, in: double, hold: 3, smooth: 8}
        softer: {type: envelope, in: soft, smooth: 4}
        bins:   {type: histogram, in: pad, count: 4}
        share:  {type: envelope, in: bins, smooth: 8}
        top:    {type: peaks, in: pad, count: 1}
      """;

  @Test
  void anEnvelopeRampsToTheRestingValuesAndRisesFromThere() {
    try (Piece piece = Piece.of(CHAIN)) {
      List<Values> soft = piece.watch("soft", Values.class);
      List<Values> softer = piece.watch("softer", Values.class);
      assertThat(last(piece, softer).array()).containsExactly(0.5, 0);
      readUntilTimeout(piece);
      assertThat(soft.get(soft.size() - 2).array()).containsExactly(0, 2);
      assertThat(last(piece, soft).array()).containsExactly(0.5, 0);
      assertThat(last(piece, softer).array()).containsExactly(0.5, 0);
      assertThat(last(piece, soft).span()).as("ten frames of 20 ms").isEqualTo(9600);
      assertThat(last(piece, softer).span()).as("three more").isEqualTo(12_480);
      piece.send("/pad/set", 0.25f, 1f);
      assertThat(last(piece, soft).array()).containsExactly(0.5, 2 / 8.0);
    }
  }

  @Test
  void aHistogramAndPeaksForgetTheReadings() {
    try (Piece piece = Piece.of(CHAIN)) {
      List<Values> bins = piece.watch("bins", Values.class);
      List<Values> top = piece.watch("top", Values.class);
      readUntilTimeout(piece);
      assertThat(last(piece, bins).array()).containsExactly(0.5, 0.5, 0, 0);
      assertThat(last(piece, top).array()).containsExactly(0.25);
    }
  }

  @Test
  void aCanvasComesToRestAfterBothItsPictureAndItsPositions() {
    try (Piece piece =
        Piece.of(
            """
            modules:
              pad:   {type: sensor, rest: [-1, -1], timeout: 1s}
              room:  {type: canvas, in: pad, width: 8, height: 8, timeout: 2s}
              part:  {type: crop, in: room}
              signs: {type: activity, in: part}
              soft:  {type: envelope, in: signs, smooth: 8}
            """)) {
      List<Values> soft = piece.watch("soft", Values.class);
      piece.send("/room/grid", 0, 1, 1, 0, 1f).play(0.1).send("/pad/set", 0.1f, 0.1f).play(1.3);
      assertThat(last(piece, soft).get(0)).as("the picture is still shown").isEqualTo(3 / 8.0);
      piece.play(1);
      assertThat(last(piece, soft).array()).containsExactly(0, 0, 0, 0.5, 0.5);
    }
  }

  @Test
  void anEnvelopeThatIsRebuiltAfterAResumeStartsAtRest() throws Refusal {
    Snapshot snapshot;
    try (Piece piece = Piece.of(CHAIN)) {
      readUntilTimeout(piece);
      snapshot = piece.snapshot();
    }
    try (Piece piece =
        new Piece(Piece.patch(CHAIN), Engine.Options.offline(1).from(snapshot.time()))) {
      piece.engine.resume(snapshot);
      List<Values> share = piece.watch("share", Values.class);
      piece.play(0.1).send("/bins/count", 2).settle();
      assertThat(last(piece, share).array()).containsExactly(1, 0);
    }
  }

  private static void readUntilTimeout(Piece piece) {
    for (int i = 0; i < 20; i++) {
      piece.send("/pad/set", 0f, 1f).play(0.02);
    }
    piece.play(1.5);
  }

  private static Values last(Piece piece, List<Values> frames) {
    piece.play(0.2);
    return frames.get(frames.size() - 1);
  }
}
