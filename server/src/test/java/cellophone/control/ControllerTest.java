package cellophone.control;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import cellophone.api.Grid;
import cellophone.testing.Piece;
import java.util.List;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;

class ControllerTest {
  @AutoClose
  private final Piece piece =
      Piece.of(
          """
      modules:
        Cells: {type: hodgepodge, width: 16, height: 16, rate: 0}
        wave_1: {type: lfo}
        wave_2: {type: lfo}
        levels: {type: sequence}
        tones: {type: partials, in: levels}
        voice: {type: additive, in: tones}
      """);

  @Test
  void everyKindOfNumberSetsANumber() {
    for (Object twelve : List.of(12, 12L, 12f, 12.0, "12", "12Hz", "0.012kHz")) {
      assertThat(
              piece.send("/tones/low", 50).send("/tones/low", twelve).play(0.1).ask("/tones/low"))
          .isEqualTo(12f);
    }
    assertThat(piece.send("/voice/gain", true).ask("/voice/gain")).isEqualTo(1f);
    assertThat(piece.send("/cells/k1", 2.6f).ask("/cells/k1")).isEqualTo(3);
  }

  @Test
  void whatIsOutOfRangeIsClampedAndWhatIsNoNumberIsRefused() {
    assertThat(piece.send("/voice/gain", 1000).ask("/voice/gain")).isEqualTo(24f);
    for (Object wrong :
        List.of("loud", Float.NaN, Double.POSITIVE_INFINITY, new byte[2], Message.Blank.NIL)) {
      assertThat(piece.refuses("/voice/gain", wrong)).startsWith("expected a number");
    }
    assertThat(piece.play(0.1).ask("/voice/gain")).isEqualTo(24f);
  }

  @Test
  void aFaderMovesAlongTheParametersCurve() {
    assertThat(piece.send("/cells/rate/norm", 0.5f).ask("/cells/rate")).isEqualTo(10f);
    assertThat(piece.send("/cells/rate", 100).ask("/cells/rate/norm")).isEqualTo(0.75f);
    assertThat(piece.send("/wave_1/waveform/norm", 1).ask("/wave_1/waveform")).isEqualTo("drift");
  }

  @Test
  void aRampTakesItsTime() {
    piece.at(4800, "/tones/shift/ramp", 12, 2);
    assertThat((float) piece.play(1.1).ask("/tones/shift")).isCloseTo(6, within(0.1f));
    assertThat(piece.play(1.1).ask("/tones/shift")).isEqualTo(12f);
    assertThat(piece.refuses("/cells/width/ramp", 20, 1)).contains("only a live number");
  }

  @Test
  void aButtonFiresOnItsPressAlone() {
    List<Grid> grids = piece.watch("cells", Grid.class);
    piece.send("/cells/reset", 1f).send("/cells/reset", 0f).play(0.2);
    assertThat(grids).hasSize(2);
    piece.send("/cells/reset").send("/cells/reset", false).play(0.2);
    assertThat(grids).hasSize(3);
  }

  @Test
  void listsAndChoicesAreSetAndReadBack() {
    piece
        .send("/tones/weights", 1, 0.5f, "2")
        .send("/cells/neighbourhood", "Von_Neumann")
        .play(0.1);
    assertThat(piece.handle(Controller.NOW, Message.of("/tones/weights")).get(0).arguments())
        .containsExactly(1f, 0.5f, 2f);
    assertThat(piece.ask("/cells/neighbourhood")).isEqualTo("von-neumann");
  }

  @Test
  void patternsReachEveryMatch() {
    piece.send("/wave-?/frequency", 3).send("/*/gain", -3);
    assertThat(piece.handle(Controller.NOW, Message.of("/{wave_1,wave_2}/freq*")))
        .containsExactly(Message.of("/wave_1/frequency", 3f), Message.of("/wave_2/frequency", 3f));
    assertThat(List.of(piece.ask("/voice/gain"), piece.ask("/server/gain")))
        .containsExactly(-3f, 0f);
  }

  @Test
  void aBundleWithOneBadMessageDoesNothing() {
    assertThatThrownBy(
            () ->
                piece.handle(
                    Controller.NOW,
                    Message.of("/voice/gain", -3),
                    Message.of("/cells/rate", "fast")))
        .hasMessageContaining("'fast'");
    assertThat(piece.play(0.1).ask("/voice/gain")).isEqualTo(-12f);
  }

  @Test
  void aWrongAddressIsToldTheNearestRightOne() {
    assertThat(piece.refuses("/cels/rate", 1)).endsWith("did you mean 'cells'?");
    assertThat(piece.refuses("/cells/rtae", 1)).endsWith("did you mean 'rate'?");
    assertThat(piece.refuses("/cells/paint", 1)).isEqualTo("expected x y [state] [radius]");
  }

  @Test
  void noMessageCanNameAFile() {
    assertThat(piece.refuses("/levels/file", "pom.xml"))
        .isEqualTo("only the patch can name a file");
  }

  @Test
  void everyValueThatIsReadCanBeSentBack() {
    for (Message answer : piece.handle(Controller.NOW, Message.of("/*/*"))) {
      if (!answer.arguments().equals(List.of(""))) {
        piece.handle(Controller.NOW, answer);
        assertThat(piece.handle(Controller.NOW, Message.of(answer.address())))
            .containsExactly(answer);
      }
    }
  }
}
