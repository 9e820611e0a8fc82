package cellophone.store;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import cellophone.api.Grid;
import cellophone.api.Place;
import cellophone.control.Controller;
import cellophone.control.Message;
import cellophone.patch.Patch;
import cellophone.patch.PatchSource;
import cellophone.support.TimeSource;
import cellophone.testing.Cli;
import cellophone.testing.Configs;
import cellophone.testing.FakeCard;
import cellophone.testing.Heap;
import cellophone.testing.LivePiece;
import cellophone.testing.Log;
import cellophone.testing.OscClient;
import cellophone.testing.Piece;
import com.sun.management.UnixOperatingSystemMXBean;
import java.io.IOException;
import java.lang.management.ManagementFactory;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.List;
import java.util.concurrent.locks.LockSupport;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class ReloadTest {
  private static final String PATCH =
      """
      audio: {buffer: 256, lookahead: 20ms}
      modules:
        cells: {type: cyclic, width: 16, height: 16, rate: 20}
        tone:  {type: oscillator, waveform: sine, frequency: 100}
        keys:  {type: voices}
        out:   {type: output, in: [tone, keys], gain: -12dB}
      """;

  @TempDir Path folder;

  private static PatchSource source(String text) {
    return new PatchSource(text, Place.of("test.yaml", Piece.ROOT), List.of(), List.of());
  }

  private Path recording() {
    return folder.resolve("live.wav");
  }

  private Path save(String text) throws IOException {
    return Files.move(
        Files.writeString(folder.resolve("p.yaml~"), text),
        folder.resolve("p.yaml"),
        StandardCopyOption.ATOMIC_MOVE);
  }

  @Test
  void savesByRenamingLoadAndABrokenOrEmptyFileChangesNothing() throws Exception {
    try (Log log = new Log();
        LivePiece live = LivePiece.ofFile(save(PATCH), options -> options.record = recording());
        OscClient client = live.client()) {
      client.send("/cells/rate", 7).send("/cells/height", 9).send("/tone/gain", -23).drain();
      for (float hertz : new float[] {200, 300}) {
        save(PATCH.replace("100", "" + hertz));
        Recordings.awaitTone(recording(), hertz);
      }
      Patch playing = live.engine().patch();
      Files.writeString(folder.resolve("p.yaml"), "");
      live.awaitProblem("not reloaded");
      save(PATCH.replace("rate: 20", "rat: 20"));
      live.awaitProblem("p.yaml:3:48: unknown key 'rat'; did you mean 'rate'?");
      assertThat(live.get("/health")).startsWith("503").contains("unknown key");
      LivePiece.soon()
          .until(() -> log.lines.stream().anyMatch(line -> line.contains("unknown key")));
      save(PATCH.replace("buffer: 256", "rate: 44100"));
      live.awaitProblem("'audio' has changed, which takes a restart");
      assertThat(live.engine().patch()).isSameAs(playing);
      assertThat(Stream.of("/cells/rate", "/cells/height", "/tone/gain").map(client::ask))
          .containsExactly(7f, 9, -23f);
      // A sine's level is 3 dB below its peak, and the output takes off 12 dB.
      assertThat(Recordings.awaitTone(recording(), 300)).isLessThan(-23 - 3 - 12 + 0.5);
      assertThat(client.send("/server/subscribe", "/cells").next("/cells/show").whole(2))
          .isEqualTo(9);
      client.send("/server/unsubscribe").drain();

      save(
          PATCH.replace("height: 16, rate: 20", "height: 12, rate: 21")
              + "streams: [{from: cells, to: "
              + client.port()
              + "}]");
      live.awaitWell();
      assertThat(client.next("/cells/show").whole(1)).isEqualTo(16);
      LivePiece.soon().until(() -> client.next("/cells/show").whole(2) == 12);
      assertThat(client.ask("/cells/rate")).isEqualTo(21f);
      log.lines.clear();
      client.send("/server/reload");
      LivePiece.soon()
          .until(() -> log.lines.stream().anyMatch(line -> line.startsWith("reloaded")));
    }
  }

  @Test
  void aFileThatThePatchNamesIsWatchedToo() throws Exception {
    Files.writeString(folder.resolve("t.csv"), "100\n");
    try (LivePiece live =
        LivePiece.ofFile(
            save(
                "modules: {t: {type: sequence, file: t.csv}, tone: {type: oscillator, frequency: {from: t}}, out: {type: output, in: tone}}"),
            options -> options.record = recording())) {
      Recordings.awaitTone(recording(), 100);
      Files.writeString(folder.resolve("t.csv"), "200\n");
      Recordings.awaitTone(recording(), 200);
      assertThat(live.health().problems()).isEmpty();
    }
  }

  @Test
  void changingOneChainLeavesAnothersSamplesAsTheyWouldHaveBeen() throws Exception {
    String yaml =
        Files.readString(Configs.FIRST)
                .replaceFirst(
                    "(?m)^  out:.*",
                    """
          keys: {type: voices, in: tune}
          tune: {type: scale, in: weather}
          out: {type: output, in: [voice, keys], channels: [1]}
          other: {type: oscillator, waveform: sine, frequency: 300, gain: -12dB}
          right: {type: output, in: other, channels: [2]}
        """)
            + "server: {gain: -12dB}\n";
    try (Piece piece = Piece.of(yaml)) {
      piece
          .play(1)
          .controller
          .reloader()
          .reload(
              source(
                  "# Each line moves down.\n"
                      + yaml.replace(
                              "oscillator, waveform: sine, frequency: 300", "additive, in: more")
                          .replace(
                              "modules:\n",
                              "modules:\n  more: {type: partials, in: weather, fundamental: 500}\n")));
      piece.play(1);
      assertThat(piece.sound(0).firstDifference(Piece.sound(yaml, 2))).isEqualTo(-1);
      assertThat(piece.sound(1).cut(1.5, 2).strongest(100, 1000)).isCloseTo(500, within(1.0));
      assertThat(piece.sound(1).cut(0.5, 2).click()).isLessThan(-90);
    }
  }

  @Test
  void anotherSeedIsAnotherPiece() throws Exception {
    try (Piece piece = Piece.of(PATCH)) {
      List<Grid> grids = piece.play(0.5).watch("cells", Grid.class);
      piece.controller.reloader().reload(source("seed: 9\n" + PATCH));
      piece.settle();
      assertThat(
              Piece.cells(
                  grids.stream().filter(grid -> grid.generation() == 0).findFirst().orElseThrow()))
          .isEqualTo(Piece.cells(Piece.frames("seed: 9\n" + PATCH, "cells", Grid.class, 1).get(0)));
    }
  }

  /** Some threads start only when they are first needed, so a leak is one whose name repeats. */
  private static long[] usage() {
    List<String> threads =
        Thread.getAllStackTraces().keySet().stream()
            .map(Thread::getName)
            .filter(name -> name.matches("cellophone-(?!web).*"))
            .toList();
    return new long[] {
      Heap.liveBytes(),
      threads.size() - threads.stream().distinct().count(),
      ((UnixOperatingSystemMXBean) ManagementFactory.getOperatingSystemMXBean())
          .getOpenFileDescriptorCount()
    };
  }

  @Test
  void aThousandReloadsTenThousandSubscribersAndAMillionNotesLeaveNothingBehind() throws Exception {
    Path sound = folder.resolve("s.wav");
    Cli.succeed("render", save(PATCH), "--duration", 1, "--out", sound);
    String yaml = "osc: {port: 0}\n" + PATCH + "  tape: {type: player, file: " + sound + "}\n";
    // The card is twenty times too fast, or the crossfades alone would take minutes.
    try (LivePiece live = new LivePiece(yaml, new FakeCard(2e7), TimeSource.SYSTEM);
        OscClient client = live.client()) {
      Controller controller = live.session.controller();
      List<Message> notes =
          IntStream.range(0, 1000)
              .mapToObj(i -> Message.of("/keys/note", 40 + i % 40, 90, 0.001))
              .toList();
      long[] before = null;
      for (int round = -20; round < 1000; round++) {
        before = round == 0 ? usage() : before;
        controller.handle(notes, Controller.NOW, (key, value) -> {});
        for (int i = 0; i < 10; i++) {
          client
              .send("/server/subscribe", "/cells")
              .send("/tone/frequency", 100 + i)
              .send("/server/unsubscribe");
        }
        controller
            .reloader()
            .reload(
                source(
                    yaml.replace("width: 16", "width: " + (30 + round % 20))
                        .replace("voices", "voices, count: " + (2 + (round & 1)))));
        while (!live.engine().patch().equals(controller.addresses().patch())) {
          LockSupport.parkNanos(200_000);
        }
        client.drain();
      }
      live.engine().settle();
      long[] after = usage();
      assertThat(after[0] - before[0]).as("heap").isLessThan(3 << 20);
      assertThat(after[1]).as("threads").isLessThanOrEqualTo(before[1]);
      assertThat(after[2]).as("open files").isLessThanOrEqualTo(before[2] + 2);
      assertThat(live.health().faults()).isEmpty();
    }
  }
}
