package cellophone.osc;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import cellophone.api.Grid;
import cellophone.testing.LivePiece;
import cellophone.testing.Log;
import cellophone.testing.OscClient;
import cellophone.testing.OscClient.Received;
import cellophone.testing.Piece;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class FrameStreamTest {
  private static String cells(String keys) {
    return "modules: {cells: {type: hodgepodge, %s}}".formatted(keys);
  }

  /** Draws one frame's messages into the cells, as a client would, and returns its generation. */
  private static int draw(List<Received> frame, int[] cells) {
    for (Received part : frame.subList(0, frame.size() - 1)) {
      assertThat(part.bytes()).isLessThanOrEqualTo(1472);
      if (part.get(4) instanceof ByteBuffer blob) {
        for (int i = 0; i < blob.remaining(); i++) {
          cells[part.whole(3) + i] = blob.get(blob.position() + i) & 0xFF;
        }
      } else {
        assertThat(part.arguments().size()).isLessThanOrEqualTo(244);
        IntStream.range(4, part.arguments().size())
            .forEach(i -> cells[part.whole(3) + i - 4] = part.whole(i));
      }
    }
    return frame.get(frame.size() - 1).whole(0);
  }

  private static int[] generation(String patch, int generation) {
    return Stream.of(
            Piece.cells(Piece.frames(patch, "cells", Grid.class, generation + 1).get(generation)))
        .flatMapToInt(Arrays::stream)
        .toArray();
  }

  @Test
  void aLargeGridArrivesInSmallPacketsAndHealsAfterALoss() throws IOException {
    String patch = cells("width: 512, height: 512, rate: 1");
    try (LivePiece live = LivePiece.of(patch);
        OscClient client = live.client()) {
      client.send("/server/subscribe", "/cells/grid", "size", 512, "fps", 1);
      int[] cells = new int[512 * 512];
      List<Received> first = client.upTo("/cells/show");
      first.remove(7);
      assertThat(Arrays.equals(generation(patch, draw(first, cells)), cells)).isFalse();
      LivePiece.soon()
          .until(
              () ->
                  Arrays.equals(generation(patch, draw(client.upTo("/cells/show"), cells)), cells));
    }
  }

  @Test
  void theBeatGoesOnlyToThoseWhoAskForIt() throws IOException {
    try (LivePiece live = LivePiece.of("tempo: {bpm: 600, beats: 3}\n" + cells("rate: 0"));
        OscClient everything = live.client();
        OscClient client = live.client()) {
      everything.send("/server/subscribe", "/").next("/cells/show");
      client.send("/server/position", 3000);
      client.send("/server/subscribe", "/server/beat", "sync", "timetag");
      LivePiece.soon().until(() -> client.next("/server/beat").whole(0) > 1000);
      List<Received> beats = Stream.generate(() -> client.next("/server/beat")).limit(6).toList();
      assertThat(beats).map(each -> each.whole(1)).isSubsetOf(1, 2, 3);
      assertThat(beats)
          .map(each -> 3 * each.whole(0) + each.whole(1))
          .isSorted()
          .doesNotHaveDuplicates();
      assertThat(beats).allMatch(each -> each.get(2).equals(600f) && each.tag() != 1);
      assertThat(everything.send("/server/ping").upTo("/server/pong"))
          .noneMatch(each -> each.address().equals("/server/beat"));
    }
  }

  @Test
  void aGridIsSampledDownAndPackedOnRequest() throws IOException {
    String patch = cells("width: 120, height: 60, rate: 0");
    try (LivePiece live = LivePiece.of(patch);
        OscClient client = live.client()) {
      List<Received> frame =
          client
              .send("/server/subscribe", "/cells/grid", client.port(), "size", 60, "format", "blob")
              .upTo("/cells/show");
      int[] cells = new int[60 * 30];
      int[] full = generation(patch, draw(frame, cells));
      assertThat(frame)
          .hasSize(3)
          .last()
          .extracting(Received::arguments)
          .isEqualTo(List.of(0, 60, 30, 256));
      assertThat(cells)
          .isEqualTo(
              IntStream.range(0, 1800)
                  .map(i -> full[i / 60 * 240 + i % 60 * 2] * 255 / 999)
                  .toArray());
    }
  }

  @Test
  void valuesPartialsAndNotesHaveTheirOwnForms(@TempDir Path folder) throws IOException {
    Path notes =
        Files.writeString(
            folder.resolve("n.jsonl"),
            "{\"time\":0,\"pitch\":61.5,\"velocity\":80,\"channel\":3,\"duration\":4800}");
    try (LivePiece live =
            LivePiece.of(
                """
            modules:
              levels: {type: sequence, frames: [[0.5, 0.25]]}
              tones: {type: partials, in: levels, normalize: off}
              melody: {type: sequence, file: '%s'}
            """
                    .formatted(notes));
        OscClient client = live.client()) {
      client.send("/server/subscribe", "/*/{values,partials,played}");
      assertThat(client.next("/levels/values").arguments()).containsExactly(0, 0.5f, 0.25f);
      assertThat(client.next("/tones/partials").arguments())
          .containsExactly(0, 220f, 0.5f, 440f, 0.25f);
      assertThat(
              List.of(
                  client.next("/melody/played").arguments(),
                  client.next("/melody/played").arguments()))
          .containsExactlyInAnyOrder(List.of(61.5f, 80f, 3), List.of(61.5f, 0f, 3));
    }
  }

  @Test
  void aHeldFrameIsNotSentBeforeTheMomentThatItsTagNames() throws IOException {
    try (LivePiece live =
            LivePiece.of(
                "audio: {lookahead: 1s}\n" + cells("width: 8, height: 8, rate: 5, revive: off"));
        OscClient tagged = live.client();
        OscClient held = live.client()) {
      tagged.send("/server/subscribe", "/cells/grid", "sync", "timetag");
      held.send("/server/subscribe", "/cells/grid");
      Map<Integer, Received> early = new HashMap<>();
      LivePiece.soon()
          .untilAsserted(
              () -> {
                Received shown = held.next("/cells/show");
                tagged.received().forEach(each -> early.put(each.whole(0), each));
                assertThat(early).containsKeys(shown.whole(0), shown.whole(0) + 1);
                long tag = early.get(shown.whole(0)).tag();
                long arrival =
                    OscClient.tag(Instant.now().plusNanos(shown.nanos() - System.nanoTime()));
                assertThat((arrival - tag) * 0x1p-32).isBetween(-0.002, 0.1);
                assertThat((early.get(shown.whole(0) + 1).tag() - tag) * 0x1p-32)
                    .isCloseTo(0.2, within(1e-6));
                assertThat(shown.nanos() - early.get(shown.whole(0)).nanos())
                    .isGreaterThan(500_000_000);
              });
    }
  }

  @Test
  void framesAreThinnedToTheRateAskedFor() throws IOException {
    try (LivePiece live = LivePiece.of(cells("width: 8, height: 8, rate: 200, revive: off"));
        OscClient client = live.client()) {
      client.send("/server/subscribe", "/cells/grid", "fps", 10, "sync", "timetag");
      int[] generations =
          IntStream.range(0, 12).map(i -> client.next("/cells/show").whole(0)).toArray();
      assertThat(
              IntStream.range(2, 12)
                  .map(i -> generations[i] - generations[i - 1])
                  .sorted()
                  .toArray()[5])
          .isEqualTo(20);
    }
  }

  @Test
  void aListenerThatGoesAwayDisturbsNobodyAndCanComeBack() throws IOException {
    try (Log log = new Log();
        LivePiece live = LivePiece.of(cells("width: 8, height: 8, rate: 20, revive: off"));
        OscClient staying = live.client()) {
      int port;
      try (OscClient leaving = live.client()) {
        port = leaving.send("/server/subscribe", "/cells/grid").port();
        leaving.next("/cells/show");
      }
      int first = staying.send("/server/subscribe", "/cells/grid").next("/cells/show").whole(0);
      LivePiece.soon().until(() -> staying.next("/cells/show").whole(0) > first + 20);
      try (OscClient back = new OscClient(0, port)) {
        assertThat(back.next("/cells/show").whole(0)).isGreaterThan(first + 20);
      }
      assertThat(log.lines).hasSizeLessThan(3);
    }
  }

  @Test
  void aStreamInThePatchGoesOnThroughAChangeOfShape() throws IOException {
    try (OscClient screen = new OscClient(0, 0);
        LivePiece live =
            LivePiece.of(
                "streams: [{from: cells, to: '127.0.0.1:%d'}]\n".formatted(screen.port())
                    + cells("width: 8, height: 8"));
        OscClient player = live.client()) {
      assertThat(screen.next("/cells/show").arguments()).endsWith(8, 8, 1000);
      player.send("/cells/width", 12);
      LivePiece.soon().until(() -> screen.next("/cells/show").whole(1) == 12);
    }
  }
}
