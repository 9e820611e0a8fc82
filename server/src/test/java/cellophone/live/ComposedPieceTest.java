package cellophone.live;

import static cellophone.testing.LivePiece.soon;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.fail;

import cellophone.api.Values;
import cellophone.engine.Engine;
import cellophone.patch.PatchSource;
import cellophone.state.SavedState;
import cellophone.store.StateFolder;
import cellophone.testing.Cli;
import cellophone.testing.ClusterMachine;
import cellophone.testing.LivePiece;
import cellophone.testing.OscClient;
import cellophone.testing.Piece;
import cellophone.testing.Sound;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.function.ThrowingConsumer;
import org.junit.jupiter.api.io.TempDir;

/**
 * One piece that has groups, formulas, rules, a tempo and a view, through a replay, a restart and a
 * cluster.
 */
class ComposedPieceTest {
  /** Each orbit is chaotic, so a step that is lost or made twice shows in all that follows. */
  private static final String PIECE =
      """
      osc: {port: 0}
      audio: {lookahead: LOOKAHEAD, device: none}
      tempo: {bpm: 397, beats: 3, swing: 58%}
      groups:
        tree:
          takes: {in: values, pitch: 110Hz}
          modules:
            orbit: {type: logistic, rate: 0, r: "= 3.99 - n / 100"}
            tone:  {type: oscillator, gain: -26dB, frequency: {from: "pitch * (1 + orbit)"}}
          when:
            - {from: "in * n", above: 0.8, rearm: 0.3, for: 20ms, rest: 0.2s, send: /orbit/step}
      modules:
        door: {type: sensor, timeout: 0}
        ramp: {type: lfo, waveform: saw, frequency: 0.001}
        beat: {type: lfo, frequency: 7}
        wood: {type: tree, copies: 2, in: beat, pitch: "= 110 * n"}
        drum: {type: logistic, r: 3.93, rate: 3/4 beat}
        life: {type: life, rate: 1 beat}
        tune: {type: sweep, in: life, tick: 1/2 beat}
        wall: {type: view, in: life, marks: tune, trails: 2 beats, brightness: {from: drum}}
        hum:  {type: oscillator, gain: -60dB, frequency: {from: "100 + mean(wall.look) / 1e4"}}
        both: {type: formula, of: "wood1.orbit + wood2.orbit + drum + mean(wall.look)"}
        echo: {type: delay, in: wood, time: 1/2 beat, longest: 1s}
        out:  {type: output, in: [echo, hum]}
      when:
        - {every: 2 bars, send: "/server/tempo/ramp {300 + 200 * drum} 4 beats"}
        - {from: drum, below: 0.3, on: bar, send: /wood1/orbit/step}
        - {from: drum, above: 0.9, send: /wall/colours ice}
        - {from: drum, below: 0.2, send: /wall/colours moss}
        - {from: door, above: 0.5, send: "/wood/tone/gain {-16 * door}"}
        - {from: 1 - beat, above: 0.9, send: "/at {1000 * ramp}", to: DESK}
      """;

  private static final String WATCHED = "both";

  private record Step(long time, double value) {}

  @TempDir Path folder;

  private final OscClient desk = new OscClient(0, 0);

  ComposedPieceTest() throws IOException {}

  @AfterEach
  void close() {
    desk.close();
  }

  /** The piece, with that many times the least lookahead. */
  private String yaml(int slack) {
    return PIECE.replace("DESK", "" + desk.port()).replace("LOOKAHEAD", 300 * slack + "ms");
  }

  private static List<Step> watch(Engine engine) {
    List<Step> steps = new CopyOnWriteArrayList<>();
    engine
        .taps()
        .attach(
            Piece.source(engine.patch(), WATCHED),
            shape -> frame -> steps.add(new Step(frame.time(), ((Values) frame).get(0))));
    return steps;
  }

  /** What a render makes and would send. It plays on as far as it is asked about. */
  private static final class Render implements AutoCloseable {
    final Piece piece;
    final List<Step> steps;
    final List<Object> sent = new ArrayList<>();

    Render(String yaml) {
      piece = Piece.of(yaml);
      steps = watch(piece.engine);
      piece.automate(
          (to, message, sample, then) ->
              sent.add(((Double) message.arguments().get(0)).floatValue()));
    }

    Render upTo(long end) {
      piece.playUntil(() -> piece.engine.time() > end);
      return this;
    }

    @Override
    public void close() {
      piece.close();
    }
  }

  private static Step last(List<Step> steps) {
    return steps.get(steps.size() - 1);
  }

  @Test
  void itReplaysFromItsJournalToTheSample() throws Exception {
    Path patch = Files.writeString(folder.resolve("p.yaml"), yaml(1));
    Path recording = folder.resolve("live.wav");
    LivePiece.record(
        patch,
        folder.resolve("journal"),
        recording,
        live -> {
          try (OscClient visitor = live.client()) {
            visitor.send("/door/set", 0.75f).drain();
            live.play(1.6);
          }
        });
    Path replay = folder.resolve("replay.wav");
    Cli.succeed(
        "render", patch, "--journal", folder.resolve("journal"), "--out", replay, "--bits", 32);
    Sound live = Sound.read(recording, 0);
    assertThat(live.cut(live.seconds() - 0.3, live.seconds()).level())
        .isGreaterThan(live.cut(0, 0.3).level() + 6);
    assertThat(Sound.read(replay, 0).firstDifference(live)).isEqualTo(-1);
  }

  /** A rule that is late changes the course of this piece, and a busy machine can cause that. */
  private static final class Late extends RuntimeException {
    private static final long serialVersionUID = 1;
  }

  /** Each attempt gives the rules more time to reach their samples. */
  private static void untilNothingIsLate(ThrowingConsumer<Integer> runWithSlack) throws Throwable {
    for (int slack = 1; slack <= 8; slack++) {
      try {
        runWithSlack.accept(slack);
        return;
      } catch (Late e) {
        System.out.println("A rule was late, so the piece is played again.");
      }
    }
    fail("a rule was late in every attempt");
  }

  @Test
  void itResumesOnCourse() throws Throwable {
    untilNothingIsLate(this::resumeTwice);
  }

  private void resumeTwice(int slack) throws Exception {
    String yaml = yaml(slack);
    Path patch = Files.writeString(folder.resolve("p.yaml"), yaml);
    try (StateFolder state = new StateFolder(Files.createTempDirectory(folder, "state"));
        Render render = new Render(yaml)) {
      for (int run = 0; run < 3; run++) {
        SavedState saved = state.read(PatchSource.originOf(patch)).orElse(null);
        assertThat(saved != null).isEqualTo(run > 0);
        try (LivePiece live =
            LivePiece.ofFile(
                patch,
                options -> {
                  options.state = state;
                  options.saved = saved;
                })) {
          assertOnCourse(render, watch(live.engine()), List.of(live.engine()));
        }
      }
    }
  }

  /**
   * Waits for three more steps that a render makes too, on the same samples and with the same
   * values.
   */
  private static void assertOnCourse(Render render, List<Step> steps, List<Engine> engines) {
    int before = steps.size();
    soon()
        .pollInterval(Duration.ofMillis(100))
        .untilAsserted(
            () -> {
              List<Step> now = List.copyOf(steps);
              if (engines.stream().anyMatch(each -> each.health().late.get() > 0)) {
                throw new Late();
              }
              assertThat(now).hasSizeGreaterThan(before + 2);
              assertThat(render.upTo(last(now).time).steps)
                  .containsSequence(now.subList(now.size() - 3, now.size()));
            });
  }

  @Test
  void itStaysInStepOnThreeMachinesAndFiresOnceAcrossAChangeOfLeader() throws Throwable {
    untilNothingIsLate(this::playOnThreeMachines);
  }

  private void playOnThreeMachines(int slack) throws Exception {
    desk.received();
    String rooms = ClusterMachine.cluster(500 * slack + "ms", "a", "b", "c") + yaml(slack);
    ClusterMachine a = new ClusterMachine(Piece.patchOn("a", rooms));
    try (a;
        Render render = new Render(rooms);
        OscClient leader = a.client();
        ClusterMachine b = new ClusterMachine(Piece.patchOn("b", rooms));
        OscClient second = b.client();
        ClusterMachine c = new ClusterMachine(Piece.patchOn("c", rooms))) {
      List<Engine> engines = List.of(a.engine(), b.engine(), c.engine());
      List<List<Step>> steps = engines.stream().map(ComposedPieceTest::watch).toList();
      ClusterMachine.awaitInStep(leader, 3);
      steps.forEach(each -> assertOnCourse(render, each, engines));
      assertThat(ClusterMachine.machines(leader).get("a").get("state").asText())
          .isEqualTo("leading");
      a.close();
      ClusterMachine.awaitInStep(second, 2);
      assertOnCourse(render, steps.get(1), engines);
      assertOnCourse(render, steps.get(2), engines);
      List<Object> received = new ArrayList<>();
      desk.received().forEach(each -> received.add(each.get(0)));
      received.add(desk.next("/at").get(0));
      List<Object> distinct = received.stream().distinct().toList();
      // The one that leaves as the leader goes may be sent again by the next.
      assertThat(distinct).hasSizeGreaterThan(received.size() - 2);
      assertThat(render.upTo(b.engine().time() + Piece.RATE).sent).startsWith(distinct.toArray());
    }
  }
}
