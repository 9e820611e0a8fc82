package cellophone.store;

import static org.assertj.core.api.Assertions.assertThat;

import cellophone.api.Grid;
import cellophone.patch.PatchSource;
import cellophone.testing.LivePiece;
import cellophone.testing.OscClient;
import cellophone.testing.Piece;
import cellophone.testing.Program;
import cellophone.testing.Sound;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class StateIT {
  private static final String PATCH =
      """
      seed: random
      audio: {device: none}
      osc: {port: 0}
      modules:
        cells: {type: voter, width: 12, height: 12, rate: 40}
        tone:  {type: oscillator}
        out:   {type: output, in: tone}
      """;

  @TempDir Path folder;

  private Program run(Object... more) throws IOException {
    return new Program(
        folder,
        Map.of(),
        Stream.concat(
                Stream.of(Program.CELLOPHONE, "run", "p.yaml", "--state", "state"), Stream.of(more))
            .toArray());
  }

  private static List<Object> streamed(Grid grid) {
    return Stream.<Object>concat(
            Stream.of((int) grid.generation(), grid.width(), grid.rows(), 0),
            Stream.of(Piece.cells(grid)).flatMapToInt(Arrays::stream).boxed())
        .toList();
  }

  private int savedFrame() throws IOException {
    try (StateFolder state = new StateFolder(folder.resolve("state"))) {
      return (int)
          (state
                  .read(PatchSource.originOf(folder.resolve("p.yaml")))
                  .orElseThrow()
                  .snapshot()
                  .time()
              * 40
              / 48_000);
    }
  }

  @Test
  void afterEachOfFiftyKillsItGoesOnAsIfNeverStopped() throws Exception {
    Random random = new Random(14);
    String yaml = PATCH.replace("random", "5");
    // A revived grid counts its generations anew, so a frame is known by its cells too.
    List<List<Object>> never =
        Piece.frames(yaml, "cells", Grid.class, 12_000).stream().map(StateIT::streamed).toList();
    int resumedAt = 0;
    for (int kill = 0; kill <= 50; kill++) {
      try (OscClient wall = new OscClient(0, 0)) {
        Files.writeString(
            folder.resolve("p.yaml"),
            yaml + "streams: [{from: cells, fps: 1000, to: " + wall.port() + "}]");
        try (Program server = run("--save-every", "50ms", "--record", "r.wav")) {
          List<OscClient.Received> grids =
              new ArrayList<>(Stream.generate(() -> wall.next("/cells/grid")).limit(4).toList());
          // Every other kill waits for a save, so that the piece gets on however slow the machine.
          Path newest = folder.resolve("state/state");
          Instant heard = kill % 2 == 0 ? Instant.now() : Instant.EPOCH;
          LivePiece.soon()
              .ignoreExceptions()
              .until(() -> Files.getLastModifiedTime(newest).toInstant().isAfter(heard));
          Thread.sleep(random.nextInt(300));
          server.process.destroyForcibly().waitFor();
          wall.received().stream()
              .filter(each -> each.address().equals("/cells/grid"))
              .forEach(grids::add);
          int at = Math.max(0, resumedAt - 4);
          for (OscClient.Received grid : grids) {
            int skipped = never.subList(at, never.size()).indexOf(grid.arguments());
            assertThat(skipped).as("a frame from %d on, after kill %d", at, kill).isNotNegative();
            at += skipped;
          }
          assertThat(server.err()).doesNotContain("WARN", "ERROR");
          assertThat(server.err().contains("resuming")).isEqualTo(kill > 0);
          int saved = savedFrame();
          assertThat(saved).isGreaterThanOrEqualTo(resumedAt);
          resumedAt = saved;
        }
      }
    }
    assertThat(resumedAt).isGreaterThan(100);
    try (Stream<Path> files = Files.list(folder)) {
      List<Path> recordings = files.filter(file -> file.toString().endsWith(".wav")).toList();
      assertThat(recordings).hasSize(51);
      double seconds = 0;
      for (Path file : recordings) {
        seconds += Sound.read(file, 0).seconds();
      }
      assertThat(seconds).as("what the killed recordings hold").isGreaterThan(1);
    }
  }

  @Test
  void sigtermSavesAndDamageFallsBackToTheSnapshotBefore() throws Exception {
    Files.writeString(folder.resolve("p.yaml"), PATCH);
    Path newest = folder.resolve("state/state");
    String seed;
    try (Program server = run();
        OscClient client = new OscClient(server.ready(), 0)) {
      client.send("/cells/width", 20).send("/tone/frequency", 333).send("/server/store", "mine");
      LivePiece.soon().until(() -> Files.exists(newest));
      try (Program second = run()) {
        assertThat(second.status()).isEqualTo(1);
        assertThat(second.err()).contains("another Cellophone is using the state");
      }
      client
          .send("/tone/frequency", 444)
          .bundle(OscClient.tag(Instant.now().plusSeconds(4)), OscClient.message("/tone/gain", -33))
          .drain();
      server.signal("TERM");
      assertThat(server.status()).isEqualTo(143);
      seed = server.err().lines().findFirst().orElseThrow();
    }
    byte[] last = Files.readAllBytes(newest);
    byte[] before = Files.readAllBytes(folder.resolve("state/state.previous"));
    double fullLevel = 0;
    for (int length : new int[] {0, last.length / 2}) {
      Files.write(newest, Arrays.copyOf(last, length));
      Path recording = folder.resolve(length + ".wav");
      try (Program server = run("--record", recording);
          OscClient client = new OscClient(server.ready(), 0)) {
        fullLevel = Recordings.awaitTone(recording, 333);
        assertThat(server.err())
            .contains("cannot resume from state/state:", "resuming from state/state.previous");
        client.send("/server/store", "more");
        LivePiece.soon().until(() -> Files.exists(newest));
      }
      assertThat(folder.resolve("state/state.previous")).hasBinaryContent(before);
    }
    Files.write(newest, last);
    Files.writeString(folder.resolve("p.yaml"), PATCH + "  broken: {");
    Path recording = folder.resolve("last.wav");
    double quiet = fullLevel - 15;
    try (Program server = run("--record", recording);
        OscClient client = new OscClient(server.ready(), 0)) {
      assertThat(server.err()).contains(seed);
      assertThat(client.send("/server/subscribe", "/cells").next("/cells/show").whole(1))
          .isEqualTo(20);
      Recordings.awaitTone(recording, 444);
      client.send("/server/unsubscribe").drain();
      // The bundle that was waiting at the end turns the tone down.
      Recordings.await(recording, sound -> sound.level() > -70 && sound.level() < quiet);
      client.send("/server/scene", "mine");
      Recordings.awaitTone(recording, 333);
      assertThat(client.status().get("problems").toString()).contains("not reloaded");
    }
  }
}
