package cellophone.control;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import cellophone.api.Grid;
import cellophone.api.Partials;
import cellophone.api.Type;
import cellophone.api.Types;
import cellophone.api.Values;
import cellophone.testing.Piece;
import cellophone.testing.Probe;
import java.util.List;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;

/** What a message does is checked in the frames and the sound, and not only in the answer. */
class ControllerTest {
  @AutoClose
  private final Piece piece =
      Piece.of(
          """
          modules:
            Cells: {type: hodgepodge, width: 16, height: 16, rate: 0}
            wave_1: {type: mirror}
            wave_2: {type: mirror}
            levels: {type: sequence, frames: [[1, 1, 1]]}
            tones: {type: partials, in: levels, normalize: off}
            voice: {type: oscillator, waveform: sine, frequency: 100, gain: -12dB}
            trim: {type: mix, in: voice}
            out: {type: output, in: trim, gain: -30dB}
          """,
          Probe.MIRROR);

  private final List<Values> mirrored = piece.watch("wave_1", Values.class);

  private static <T> T last(List<T> frames) {
    return frames.get(frames.size() - 1);
  }

  private double[] seenByModule() {
    piece.play(0.1);
    return last(mirrored).array();
  }

  /** The level of the voice in decibels, before the output's gain. */
  private double voiceLevel() {
    return 20 * Math.log10(piece.last(0.3, 0.2).amplitude(100)) + 30;
  }

  @Test
  void everyKindOfNumberSetsANumber() {
    for (Object twelve : List.of(12, 12L, 12f, 12.0, "12", "12Hz", "0.012kHz")) {
      piece.send("/wave_1/pitch", 50).send("/wave_1/pitch", twelve);
      assertThat(seenByModule()[0]).isEqualTo(12);
    }
    piece.send("/wave_1/count", true);
    assertThat(seenByModule()[1]).isEqualTo(1);
    piece.send("/wave_1/count", 2.6f).send("/wave_1/pitch", 110.7f);
    assertThat(seenByModule()).containsExactly(110.7, 3, 0);
    assertThat(piece.ask("/wave_1/count")).isEqualTo(3);
  }

  @Test
  void whatIsOutOfRangeIsClampedAndWhatIsNoNumberIsRefused() {
    assertThat(piece.send("/voice/gain", 1000).ask("/voice/gain")).isEqualTo(24f);
    for (Object wrong :
        List.of("loud", Float.NaN, Double.POSITIVE_INFINITY, new byte[2], Message.Blank.NIL)) {
      assertThat(piece.refuses("/voice/gain", wrong)).startsWith("expected a number");
    }
    assertThat(voiceLevel()).isCloseTo(24, within(0.1));
  }

  @Test
  void aFaderMovesAlongTheParametersCurve() {
    piece.send("/wave_1/pitch/norm", 0.25f);
    assertThat(seenByModule()[0]).isCloseTo(10, within(1e-9));
    assertThat(piece.send("/cells/rate", 100).ask("/cells/rate/norm")).isEqualTo(0.75f);
    piece.send("/voice/waveform", "saw");
    assertThat(piece.last(0.3, 0.2).amplitude(200)).isGreaterThan(1e-3);
    assertThat(piece.send("/voice/waveform/norm", 0).ask("/voice/waveform")).isEqualTo("sine");
    assertThat(piece.last(0.3, 0.2).amplitude(200)).isLessThan(1e-5);
  }

  @Test
  void aRampTakesItsTime() {
    piece.at(4800, "/wave_1/pitch/ramp", 400, 2).play(2.2);
    assertThat(
            mirrored.stream()
                .filter(frame -> frame.time() >= 52_800)
                .findFirst()
                .orElseThrow()
                .get(0))
        .isCloseTo(200, within(2.0));
    assertThat(last(mirrored).get(0)).isEqualTo(400);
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
    List<Partials> tones = piece.watch("tones", Partials.class);
    piece
        .send("/tones/weights", 1, 0.5f, "2")
        .send("/cells/neighbourhood", "Von_Neumann")
        .play(1.2);
    double[] amplitudes = last(tones).amplitudes();
    assertThat(new double[] {amplitudes[1] / amplitudes[0], amplitudes[2] / amplitudes[0]})
        .containsExactly(new double[] {0.5, 2}, within(1e-9));
    assertThat(piece.handle(Controller.NOW, Message.of("/tones/weights")).get(0).arguments())
        .containsExactly(1f, 0.5f, 2f);
    assertThat(piece.ask("/cells/neighbourhood")).isEqualTo("von-neumann");
  }

  @Test
  void patternsReachEveryMatchButTheMaster() {
    List<Values> second = piece.watch("wave_2", Values.class);
    piece.send("/wave-?/pitch", 3).send("/*/gain", -10);
    assertThat(List.of(seenByModule()[0], last(second).get(0))).containsOnly(3.0);
    assertThat(voiceLevel()).as("three gains of -10 dB").isCloseTo(0, within(0.1));
    assertThat(piece.handle(Controller.NOW, Message.of("/{wave_1,wave_2}/pit*")))
        .containsExactly(Message.of("/wave_1/pitch", 3f), Message.of("/wave_2/pitch", 3f));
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
    assertThat(voiceLevel()).isCloseTo(-12, within(0.1));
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

  @Test
  void aTypeThatThrowsIsARefusalForItsSender() {
    Probe touchy =
        new Probe(
            "touchy",
            setup -> {
              Type<String> word =
                  Types.checked(Types.text("a word"), text -> text.charAt(1) > 0, "");
              setup.live("word", word, "long", "");
              return tick -> {};
            });
    try (Piece other = Piece.of("modules: {one: {type: touchy}}", touchy)) {
      assertThat(other.refuses("/one/word", "x"))
          .contains("the server has failed", "IndexOutOfBounds");
    }
  }
}
