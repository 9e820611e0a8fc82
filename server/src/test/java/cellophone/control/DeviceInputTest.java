package cellophone.control;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.junit.jupiter.params.provider.Arguments.arguments;

import cellophone.api.Values;
import cellophone.support.Json;
import cellophone.testing.Piece;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;

/** Bundles and arguments in the shapes that devices really send. */
class DeviceInputTest {
  @AutoClose
  private final Piece piece =
      Piece.of(
          """
          modules:
            pad:  {type: sensor, address: [/tx, /ty], timeout: 0}
            hand: {type: sensor, address: /hand, count: 3, rest: 9, timeout: 0}
            tone: {type: oscillator}
          """);

  private final List<Values> pad = piece.watch("pad", Values.class);
  private final List<Values> hand = piece.watch("hand", Values.class);

  private double[] newest(List<Values> frames) {
    piece.play(0.1);
    return frames.get(frames.size() - 1).array();
  }

  private List<Message> touchDesigner(float x) {
    return piece.handle(
        Controller.NOW,
        Message.of("/_samplerate", 60),
        Message.of("/tx", x),
        Message.of("/ty", 0.5f));
  }

  @Test
  void anUnknownAddressInABundleIsReportedOnceAndPassedOver() {
    assertThat(touchDesigner(0.75f))
        .singleElement()
        .asString()
        .contains("/server/error", "/_samplerate", "passed over");
    assertThat(touchDesigner(0.25f)).isEmpty();
    assertThat(newest(pad)).containsExactly(0.25, 0.5);
    for (int twice = 0; twice < 2; twice++) {
      assertThat(piece.refuses("/tone/gian", 1)).endsWith("did you mean 'gain'?");
    }
  }

  @Test
  void aBadValueForAKnownAddressStillCancelsItsBundle() {
    assertThatThrownBy(
            () ->
                piece.handle(
                    Controller.NOW,
                    Message.of("/stranger"),
                    Message.of("/tx", 1),
                    Message.of("/tone/gain", "loud")))
        .hasMessageContaining("'loud'");
    assertThat(newest(pad)).containsExactly(0, 0);
  }

  @Test
  void theStatusListsWhatWasHeardUntilThePatchKnowsItOrItIsOld() {
    piece.handle(
        Controller.NOW,
        Message.of("/ZIGSIM/1/gyro", 0.1f, List.of(2, "three"), Float.NaN, new byte[5], true),
        Message.of("/tz", 1));
    piece.refuses("/tz", 2);
    assertThat(Json.compact(piece.controller.status().get("unknown")))
        .isEqualTo("{\"/ZIGSIM/1/gyro\":[0.1,2,\"three\",\"NaN\",\"(5 bytes)\",true],\"/tz\":[2]}");
    piece.send("/pad/address", "/tx", "/tz");
    assertThat(Json.compact(piece.controller.status().get("unknown"))).doesNotContain("/tz");
    for (int i = 0; i < 3000; i++) {
      piece.refuses("/" + i + "x".repeat(200), "y".repeat(200));
    }
    assertThat(Json.compact(piece.controller.status())).contains("/2999x").hasSizeLessThan(16_000);
    piece.last(601, 0);
    assertThat(piece.controller.status()).containsEntry("unknown", Map.of());
  }

  @Test
  void aSensorKeepsAnAddressThatTheServerHasTooAndIsWarned() {
    String yaml = "modules: {s: {type: sensor, address: /server/override}}";
    assertThat(Piece.patch(yaml).warnings()).singleElement().asString().contains("hides");
    try (Piece other = Piece.of(yaml)) {
      assertThat(other.send("/server/override", 2).newest("s")).containsExactly(2);
    }
  }

  private static Stream<Arguments> readings() {
    return Stream.of(
        arguments(List.of(List.of(0.25f, 0.5f, 0.75f)), List.of(0.25, 0.5, 0.75)),
        arguments(List.of(List.of(List.of(1), 2), 3), List.of(1, 2, 3)),
        arguments(List.of("off", "Yes", "false"), List.of(0, 1, 0)),
        arguments(List.of("left", 0.5, "25%"), List.of(0.5, 0.25, 9)),
        arguments(List.of("0.5 -1e-1\r\n"), List.of(0.5, -0.1, 9)),
        arguments(List.of("[0.5,0.25, 2]"), List.of(0.5, 0.25, 2)),
        arguments(List.of("512,300,7"), List.of(512, 300, 7)),
        arguments(List.of(1, Message.Blank.NIL, 3), List.of(1, 9, 3)),
        arguments(List.of(List.of()), List.of(9, 9, 9)),
        arguments(List.of(false), List.of(0, 9, 9)),
        arguments(List.of("bang"), List.of(1, 9, 9)),
        arguments(List.of(), List.of(1, 9, 9)));
  }

  @ParameterizedTest
  @MethodSource("readings")
  void argumentsReachASensorAsWhatTheyMean(List<Object> sent, List<Number> meant) {
    piece.play(0.1).handle(Controller.NOW, new Message("/hand", sent));
    assertThat(newest(hand))
        .containsExactly(meant.stream().mapToDouble(Number::doubleValue).toArray());
  }

  @Test
  void whatMeansNoNumberIsRefusedAndNeverTakenForOne() {
    for (Object sent : List.of("closed", "0,5", "", "-", "NaN", new byte[4], List.of("up"))) {
      assertThat(piece.refuses("/hand", sent)).startsWith("a sensor takes numbers");
    }
    assertThat(newest(hand)).containsExactly(9, 9, 9);
  }
}
