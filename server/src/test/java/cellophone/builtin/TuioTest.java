package cellophone.builtin;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import cellophone.api.Grid;
import cellophone.api.Values;
import cellophone.control.Controller;
import cellophone.control.Message;
import cellophone.testing.Piece;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;

class TuioTest {
  private static final String CURSORS = "/tuio/2Dcur";

  @AutoClose
  private final Piece piece =
      Piece.of(
          """
          modules:
            folk:  {type: tuio, slots: 3, timeout: 1}
            toys:  {type: tuio, slots: 1, kinds: objects}
            floor: {type: canvas, in: folk, width: 8, height: 8, radius: 0}
          """);

  private final List<Values> places = piece.watch("folk", Values.class);
  private final List<Values> counts = piece.watch("folk.count", Values.class);

  private static <T> T last(List<T> frames) {
    return frames.get(frames.size() - 1);
  }

  /** Sends one bundle, whose messages are written as words, and returns the positions after it. */
  private double[] send(String address, String... messages) {
    piece.handle(
        Controller.NOW,
        Stream.of(messages)
            .map(
                text ->
                    new Message(
                        address, Stream.of(text.split(" ", -1)).map(TuioTest::argument).toList()))
            .toArray(Message[]::new));
    piece.play(0.1);
    return last(places).array();
  }

  private static Object argument(String word) {
    return word.matches("-?\\d+")
        ? (Object) Integer.valueOf(word)
        : word.matches("[-.\\d]+|NaN") ? Float.valueOf(word) : word;
  }

  @Test
  void aTouchKeepsItsSlotUntilItLeavesAndIsDrawnOnACanvas() {
    List<Grid> floor = piece.watch("floor", Grid.class);
    assertThat(
            send(
                CURSORS,
                "alive 12 13",
                "set 12 0.25 0.75 0 0 0",
                "set 13 0.5 1.01 0 0 0",
                "fseq 4711"))
        .containsExactly(0.25, 0.75, 0.5, 1, -1, -1);
    assertThat(last(counts).get(0)).isEqualTo(2);
    assertThat(Stream.of(Piece.cells(last(floor))).flatMapToInt(IntStream::of).sum()).isEqualTo(2);
    assertThat(last(floor).get(2, 6)).isOne();
    assertThat(send(CURSORS, "alive 13", "fseq 4712")).containsExactly(-1, -1, 0.5, 1, -1, -1);
    assertThat(send(CURSORS, "set 14 0.1 0.2 0 0 0", "alive 13 14", "fseq 4713"))
        .containsExactly(0.1, 0.2, 0.5, 1, -1, -1);
    assertThat(send(CURSORS, "alive", "fseq 4714")).containsOnly(-1);
    assertThat(last(counts).get(0)).isZero();
  }

  @Test
  void aLateBundleIsDroppedButNotARepeatedOneOrARestartedTracker() {
    send(CURSORS, "alive", "fseq 500");
    assertThat(send(CURSORS, "alive 1", "set 1 0.5 0.5", "fseq 499")).containsOnly(-1);
    assertThat(send(CURSORS, "alive 2", "set 2 0.25 0.25", "fseq -1")).startsWith(0.25, 0.25, -1);
    assertThat(send(CURSORS, "alive 3", "set 3 0.75 0.75", "fseq 1")).startsWith(0.75, 0.75, -1);
  }

  @Test
  void sourcesAndProfilesDoNotEndEachOthersThings() {
    List<Values> angles = piece.watch("folk.angle", Values.class);
    List<Values> markers = piece.watch("folk.marker", Values.class);
    List<Values> areas = piece.watch("folk.area", Values.class);
    List<Values> toys = piece.watch("toys", Values.class);
    send(CURSORS, "source a@10.0.0.1", "alive 1", "set 1 0.1 0.2 0 0 0", "fseq 9");
    send(CURSORS, "source b@10.0.0.2", "alive", "fseq 8");
    send("/tuio/2Dobj", "alive 1", "set 1 42 0.3 0.4 3.1415927 NaN 0 0 0 0", "fseq 7");
    assertThat(
            send(
                "/tuio/2Dblb",
                "alive 1 2",
                "set 1 0.5 0.6 0 0.2 0.3 0.0625 0 0 0 0 0",
                "set 2 0.7 0.8",
                "fseq 7"))
        .as("the fourth finds no slot")
        .containsExactly(0.1, 0.2, 0.3, 0.4, 0.5, 0.6);
    assertThat(last(angles).array()).containsExactly(new double[] {0, 0.5, 0}, within(1e-6));
    assertThat(last(markers).array()).containsExactly(-1, 42, -1);
    assertThat(last(areas).array()).containsExactly(0, 0, 0.0625);
    assertThat(last(toys).array()).containsExactly(0.3, 0.4);
  }

  @Test
  void messagesMayComeOneByOneAndATrackerThatFallsSilentLeavesNothing() {
    send(CURSORS, "alive 5");
    assertThat(send(CURSORS, "set 5 0.5 0.25 0 0 0")).startsWith(0.5, 0.25);
    for (int i = 0; i < 3; i++) {
      piece.play(0.7);
      assertThat(send(CURSORS, "alive 5")).startsWith(0.5, 0.25);
    }
    piece.play(1.1);
    assertThat(last(places).array()).containsOnly(-1);
    assertThat(piece.refuses(CURSORS, "set", 5, 0.5f)).contains("too few numbers");
    assertThat(piece.refuses(CURSORS, 0.5f)).contains("starts with source");
  }

  @Property(tries = 50, seed = "15")
  void noNumbersSentToItsActionMakeItFail(@ForAll long seed) {
    Random random = new Random(seed);
    try (Piece other = Piece.of("modules: {folk: {type: tuio, slots: 2}}")) {
      for (int i = 0; i < 20; i++) {
        other.send("/folk/track", random.ints(3 + random.nextInt(20), -3, 30).boxed().toArray());
      }
      assertThat(other.play(0.1).engine.health().allFaults()).isEmpty();
    }
  }

  @Test
  void aSensorOnATuioAddressGetsThePositionAndPointsToTheModule() {
    String yaml = "modules: {s: {type: sensor, address: /tuio/2Dcur, count: 2}}";
    assertThat(Piece.patch(yaml).warnings()).singleElement().asString().contains("type 'tuio'");
    try (Piece other = Piece.of(yaml)) {
      List<Values> values = other.watch("s", Values.class);
      other.handle(
          Controller.NOW,
          Message.of(CURSORS, "alive", 12),
          Message.of(CURSORS, "set", 12, 0.25f, 0.75f, 0f, 0f, 0f),
          Message.of(CURSORS, "fseq", 4711));
      other.play(0.1);
      assertThat(last(values).array()).containsExactly(0.25, 0.75);
      assertThat(other.refuses("/tuio/2Dblb", "alive")).contains("type 'tuio'");
    }
  }
}
