package cellophone.cluster;

import static cellophone.testing.LivePiece.soon;
import static org.assertj.core.api.Assertions.assertThat;

import cellophone.api.Frame;
import cellophone.api.Grid;
import cellophone.api.Place;
import cellophone.engine.Command;
import cellophone.engine.Engine;
import cellophone.engine.Snapshotter;
import cellophone.patch.Catalog;
import cellophone.patch.Patch;
import cellophone.patch.PortRef;
import cellophone.store.JournalPlayer;
import cellophone.testing.ClusterMachine;
import cellophone.testing.Log;
import cellophone.testing.OscClient;
import cellophone.testing.Piece;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Machines within one process, on loopback. The latency is long, for a busy machine. */
class ClusterTest {
  private static final String CELLS =
      """
      osc: {port: 0}
      modules:
        cells: {type: voter, width: 12, height: 12, rate: 20}
        tone:  {type: oscillator, waveform: sine, frequency: 200}
        out:   {type: output, in: tone}
      """;

  @TempDir Path folder;

  /** Both have the same control stage at one sample, soon. */
  private static void assertAlike(ClusterMachine one, ClusterMachine other) {
    soon()
        .ignoreExceptions()
        .untilAsserted(
            () -> {
              long time = (one.engine().time() / 256 + 60) * 256;
              Snapshotter.Capture ours = new Snapshotter(one.engine()).capture(time);
              Snapshotter.Capture theirs = new Snapshotter(other.engine()).capture(time);
              soon().until(() -> ours.isDone() && theirs.isDone());
              assertThat(ours.snapshot().orElseThrow().checksum())
                  .isEqualTo(theirs.snapshot().orElseThrow().checksum());
            });
  }

  @Test
  void scenesReloadsRulesAndLevelsReachEveryMachine() throws Exception {
    String yaml =
        ClusterMachine.cluster("500ms", "a", "b")
            + """
            osc: {port: 0}
            when: [{from: door, above: 0.5, send: /count/step}]
            modules:
              door:  {type: sensor, address: /door, node: b, timeout: 0}
              count: {type: life, rate: 0, revive: off}
              tone:  {type: oscillator, gain: -96dB}
              out:   {type: output, in: tone, node: b}
              loud:  {type: level, in: tone}
              cells: {type: cyclic, rate: {from: loud, range: [1, 50]}}
            """;
    Path file = Files.writeString(folder.resolve("b.yaml"), yaml);
    try (ClusterMachine a = new ClusterMachine(Piece.patchOn("a", yaml));
        OscClient first = a.client();
        ClusterMachine b =
            new ClusterMachine(Piece.patchOn("b", yaml), "", "1", options -> options.watch = file);
        OscClient second = b.client()) {
      ClusterMachine.awaitInStep(second, 2);
      first.send("/tone/gain", -6);
      soon().until(() -> (Float) first.ask("/cells/rate") > 30);

      second.send("/server/store", "loud");
      soon().until(() -> first.status().get("scenes").toString().contains("loud"));
      first.send("/tone/gain", -96).send("/cells/width", 30);
      soon()
          .until(
              () -> second.ask("/tone/gain").equals(-96f) && second.ask("/cells/width").equals(30));
      first.send("/server/scene", "loud");
      soon().until(() -> second.ask("/tone/gain").equals(-6f));

      assertThat(first.send("/door", 1).next("/server/error").get(1).toString())
          .contains("listens on another machine");
      first.send("/server/subscribe", "/count/grid");
      second.send("/door", 1);
      soon().until(() -> first.next("/count/show").whole(0) == 1);

      Files.writeString(file, yaml + "  more: {type: lfo}\n");
      soon()
          .until(
              () ->
                  a.engine().patch().modules().containsKey("more")
                      && b.engine().patch().modules().containsKey("more"));
      assertAlike(a, b);
      assertThat(first.drain())
          .as("the rule has fired once, not once a machine")
          .noneMatch(each -> each.address().equals("/count/show") && each.whole(0) > 1);
      assertThat(a.engine().patch().module("cells").setting("width")).isEqualTo(30);
    }
  }

  @Test
  void aDifferenceAndAMissedStampAreReportedAndMendedAndTheJournalHasBoth() throws Exception {
    String yaml = ClusterMachine.cluster("500ms", "a", "b") + CELLS;
    Path journal = folder.resolve("journal");
    List<Long> cells = new CopyOnWriteArrayList<>();
    long from;
    try (Log log = new Log();
        ClusterMachine a = new ClusterMachine(Piece.patchOn("a", yaml));
        OscClient first = a.client();
        ClusterMachine b =
            new ClusterMachine(
                Piece.patchOn("b", yaml), "", "1", options -> options.journal = journal);
        OscClient second = b.client()) {
      ClusterMachine.awaitInStep(second, 2);
      assertAlike(a, b);
      Patch patch = b.engine().patch();
      // Behind the cluster's back.
      b.engine()
          .scheduler()
          .send(
              b.engine()
                  .scheduler()
                  .admit(
                      patch,
                      List.of(
                          new Command(patch.module("cells"), "reset", new Command.FireTrigger()))),
              0);
      soon().until(() -> ClusterMachine.machines(first).get("b").get("mends").asInt() > 0);
      assertThat(log.lines).anyMatch(line -> line.contains("will take the state of 'a'"));
      assertAlike(a, b);

      ClusterMachine.awaitInStep(first, 2);
      a.engine()
          .scheduler()
          .send(
              a.engine()
                  .scheduler()
                  .admitAgreed(
                      patch,
                      List.of(
                          new Command(
                              patch.module("tone"), "frequency", new Command.SetNumber(999, 0)))),
              0);
      soon().until(() -> ClusterMachine.machines(second).get("a").get("mends").asInt() > 0);
      assertThat(log.lines)
          .contains("this machine has missed something, and will take the state of 'b'");
      soon().until(() -> first.ask("/tone/frequency").equals(200f));

      from = b.engine().time() + Piece.RATE / 2;
      b.engine()
          .taps()
          .attach(new PortRef("cells", "out"), shape -> frame -> keep(frame, from, cells));
      soon().until(() -> cells.size() > 10);
    }
    try (JournalPlayer replay =
            new JournalPlayer(journal, Catalog.load(), Place.of("test.yaml", folder));
        Engine engine = replay.engine(Engine.Options.offline(1))) {
      List<Long> replayed = new ArrayList<>();
      engine
          .taps()
          .attach(new PortRef("cells", "out"), shape -> frame -> keep(frame, from, replayed));
      while (replayed.size() < 10) {
        replay.feed(engine);
        engine.next();
      }
      assertThat(replayed.subList(0, 10)).isEqualTo(cells.subList(0, 10));
    }
  }

  private static void keep(Frame grid, long from, List<Long> into) {
    if (grid.time() >= from) {
      into.add(grid.time() * 31 + Arrays.deepHashCode(Piece.cells((Grid) grid)));
    }
  }

  @ParameterizedTest
  @CsvSource({
    "another secret, 1, 2048, it has another secret",
    "the same secret, 2, 2048, 'it is release 2, and this one is 1'",
    "the same secret, 1, 4096, 'its patch has another'"
  })
  void aStrangerIsRefusedWithTheReasonAndBothPlayOn(
      String secret, String release, int buffer, String why) throws Exception {
    String yaml = ClusterMachine.cluster("500ms", "a", "b") + CELLS;
    try (ClusterMachine a =
            new ClusterMachine(Piece.patchOn("a", yaml), "the same secret", "1", options -> {});
        ClusterMachine b =
            new ClusterMachine(
                Piece.patchOn("b", yaml + "audio: {buffer: " + buffer + "}"),
                secret,
                release,
                options -> {});
        OscClient first = a.client();
        OscClient second = b.client()) {
      soon()
          .until(
              () ->
                  a.engine()
                      .health()
                      .problems()
                      .toString()
                      .contains("the machine 'b' is refused: " + why));
      soon()
          .until(
              () ->
                  ClusterMachine.machines(second).get("a").get("state").asText().equals("refused"));
      second.send("/tone/frequency", 300);
      soon().until(() -> second.ask("/tone/frequency").equals(300f));
      assertThat(first.ask("/tone/frequency")).isEqualTo(200f);
    }
  }
}
