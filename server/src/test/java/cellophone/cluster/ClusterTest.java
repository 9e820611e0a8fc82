package cellophone.cluster;

import static cellophone.testing.LivePiece.soon;
import static org.assertj.core.api.Assertions.assertThat;

import cellophone.api.Audio;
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
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicLong;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Machines within one process, on loopback. The latency is long, for a busy machine. */
class ClusterTest {
  static final String CELLS =
      """
      osc: {port: 0}
      modules:
        cells: {type: voter, width: 12, height: 12, rate: 20}
        tone:  {type: oscillator, waveform: sine, frequency: 200}
        out:   {type: output, in: tone}
      """;

  @TempDir Path folder;

  private final Speaker speakerA = new Speaker();
  private final Speaker speakerB = new Speaker();

  /** Waits until that client's server streams the cells at that width. */
  static void awaitWidth(OscClient client, int width) {
    client.send("/server/subscribe", "/cells/grid");
    soon().until(() -> client.send("/server/ping").next("/cells/show").whole(1) == width);
  }

  /** Waits until both machines' snapshots of one sample have the same checksum. */
  static void assertSameState(ClusterMachine one, ClusterMachine other) {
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

  /** A sample of each block of that module's sound from now on, by the block's time. */
  private static Map<Long, Float> listen(ClusterMachine machine, String module) {
    Map<Long, Float> heard = new ConcurrentHashMap<>();
    machine
        .engine()
        .taps()
        .attach(
            new PortRef(module, "out"),
            shape -> frame -> heard.put(frame.time(), ((Audio) frame).channel(0)[0]));
    return heard;
  }

  @Test
  void aPlayerAndAnOscillatorAreInStepOnAMachineThatJoinsLate() throws Exception {
    String yaml =
        ClusterMachine.cluster("500ms", "a", "b")
            + """
            osc: {port: 0}
            modules:
              tone: {type: oscillator, frequency: 123.4}
              gong: {type: player, speed: 1.3}
              both: {type: mix, in: [tone, gong]}
              here: {type: output, in: both, node: a}
              there: {type: output, in: both, node: b}
            """;
    try (ClusterMachine a = new ClusterMachine(Piece.patchOn("a", yaml))) {
      Map<Long, Float> early = listen(a, "both");
      soon().until(() -> early.size() > 20);
      try (ClusterMachine b = new ClusterMachine(Piece.patchOn("b", yaml))) {
        Map<Long, Float> late = listen(b, "both");
        soon().until(() -> late.keySet().stream().filter(early::containsKey).count() > 30);
        List<Long> times =
            late.keySet().stream().filter(early::containsKey).sorted().skip(10).toList();
        assertThat(times.stream().map(late::get))
            .doesNotHaveDuplicates()
            .isEqualTo(times.stream().map(early::get).toList());
      }
    }
  }

  @Test
  void aRuleOnTheFirstSampleIsGivenTheWholeOfALongLatency() throws Exception {
    String yaml =
        ClusterMachine.cluster("5s", "a", "b")
            + CELLS
            + """
              door: {type: sensor, rest: 1}
            when: [{from: door, above: 0.5, send: /cells/rate 7}]
            """;
    long began = System.nanoTime();
    try (ClusterMachine a = new ClusterMachine(Piece.patchOn("a", yaml));
        OscClient client = a.client()) {
      soon().until(() -> a.engine().time() > 0);
      assertThat(Duration.ofNanos(System.nanoTime() - began)).isGreaterThan(Duration.ofSeconds(5));
      soon().until(() -> client.send("/cells/rate").next("/cells/rate").get(0).equals(7f));
    }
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
              twice: {type: formula, of: 2 * loud + twice / 2}
              wave: {type: lfo, frequency: {from: twice * loud, glide: off}}
            """;
    Path file = Files.writeString(folder.resolve("b.yaml"), yaml);
    try (ClusterMachine a = new ClusterMachine(Piece.patchOn("a", yaml));
        OscClient first = a.client();
        ClusterMachine b =
            new ClusterMachine(
                Piece.patchOn("b", yaml),
                "",
                "1",
                options -> {
                  options.watch = file;
                  speakerB.plugInto(options);
                });
        OscClient second = b.client()) {
      ClusterMachine.awaitInStep(second, 2);
      first.send("/tone/gain", -6);
      // The level is measured on b, and makes the generations on a shorter.
      AtomicLong span = new AtomicLong(Long.MAX_VALUE);
      a.engine()
          .taps()
          .attach(new PortRef("cells", "out"), shape -> frame -> span.set(frame.span()));
      soon().until(() -> span.get() > 0 && span.get() < Piece.RATE / 30);

      second.send("/server/store", "loud");
      soon().until(() -> first.status().get("scenes").toString().contains("loud"));
      first.send("/tone/gain", -96).send("/cells/width", 30);
      soon().until(() -> speakerB.record().level() < -80);
      awaitWidth(second, 30);
      first.send("/server/scene", "loud");
      soon().until(() -> speakerB.record().level() > -20);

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
      assertSameState(a, b);
      assertThat(first.drain())
          .as("the rule has fired once, not once a machine")
          .noneMatch(each -> each.address().equals("/count/show") && each.whole(0) > 1);
      awaitWidth(first, 30);
    }
  }

  @Test
  void aDivergenceAndALateCommandAreResynchronizedAndJournalled() throws Exception {
    String yaml = ClusterMachine.cluster("500ms", "a", "b") + CELLS;
    Path journal = folder.resolve("journal");
    List<Long> cells = new CopyOnWriteArrayList<>();
    long from;
    try (Log log = new Log();
        ClusterMachine a =
            new ClusterMachine(Piece.patchOn("a", yaml), "", "1", speakerA::plugInto);
        OscClient first = a.client();
        ClusterMachine b =
            new ClusterMachine(
                Piece.patchOn("b", yaml), "", "1", options -> options.journal = journal);
        OscClient second = b.client()) {
      ClusterMachine.awaitInStep(second, 2);
      assertSameState(a, b);
      Patch patch = b.engine().patch();
      // Change one machine without going through the cluster.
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
      assertSameState(a, b);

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
      speakerA.awaitTone(200);

      from = b.engine().time() + Piece.RATE / 2;
      b.engine()
          .taps()
          .attach(new PortRef("cells", "out"), shape -> frame -> addHash(frame, from, cells));
      soon().until(() -> cells.size() > 10);
    }
    try (JournalPlayer replay =
            new JournalPlayer(journal, Catalog.load(), Place.of("test.yaml", folder));
        Engine engine = replay.engine(Engine.Options.offline(1))) {
      List<Long> replayed = new ArrayList<>();
      engine
          .taps()
          .attach(new PortRef("cells", "out"), shape -> frame -> addHash(frame, from, replayed));
      while (replayed.size() < 10) {
        replay.feed(engine);
        engine.next();
      }
      assertThat(replayed.subList(0, 10)).isEqualTo(cells.subList(0, 10));
    }
  }

  private static void addHash(Frame grid, long from, List<Long> into) {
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
  void aMismatchedMachineIsRefusedWithTheReasonAndBothPlayOn(
      String secret, String release, int buffer, String why) throws Exception {
    String yaml = ClusterMachine.cluster("500ms", "a", "b") + CELLS;
    try (ClusterMachine a =
            new ClusterMachine(
                Piece.patchOn("a", yaml), "the same secret", "1", speakerA::plugInto);
        ClusterMachine b =
            new ClusterMachine(
                Piece.patchOn("b", yaml + "audio: {buffer: " + buffer + "}"),
                secret,
                release,
                speakerB::plugInto);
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
      speakerB.awaitTone(300);
      speakerA.awaitTone(200);
    }
  }
}
