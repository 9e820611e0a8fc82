package cellophone.store;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import cellophone.api.Grid;
import cellophone.api.In;
import cellophone.engine.Engine;
import cellophone.patch.Patch;
import cellophone.patch.PatchSource;
import cellophone.patch.PortRef;
import cellophone.state.SavedState;
import cellophone.stream.Pcm;
import cellophone.support.Supervisor;
import cellophone.testing.Cli;
import cellophone.testing.FakeCard;
import cellophone.testing.LivePiece;
import cellophone.testing.OscClient;
import cellophone.testing.Piece;
import cellophone.testing.Probe;
import cellophone.testing.Sound;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.locks.LockSupport;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class JournalTest {
  private static final String PATCH =
      """
      seed: random
      audio: {lookahead: 0.5s, device: none}
      modules:
        cells: {type: hodgepodge, width: 24, height: 24, rate: 30}
        bins:  {type: histogram, in: cells}
        top:   {type: peaks, in: bins}
        calm:  {type: smooth, in: mixed, median: 3}
        mixed: {type: formula, of: max(top) + loud}
        loud:  {type: level, in: keys}
        tones: {type: partials, in: top}
        voice: {type: additive, gain: {from: -9 * calm, glide: off}, in: tones}
        keys:  {type: voices}
        out:   {type: output, in: [voice, keys]}
      scenes: {low: {/tones/fundamental: 60, /top/count: 5}}
      schedule: {fade: 0.2}
      """;

  @TempDir Path folder;

  private Sound replay(Object... more) throws Exception {
    Cli.succeed(
        Stream.concat(
                Stream.of(
                    "render",
                    folder.resolve("p.yaml"),
                    "--journal",
                    folder.resolve("j"),
                    "--out",
                    folder.resolve("replay.wav"),
                    "--bits",
                    32),
                Stream.of(more))
            .toArray());
    return Sound.read(folder.resolve("replay.wav"), 0);
  }

  /** Returns false if a frame came late, after which a replay may differ. */
  private boolean perform(StateFolder state) throws Exception {
    Path patch = Files.writeString(folder.resolve("p.yaml"), PATCH);
    Files.deleteIfExists(folder.resolve("live.wav"));
    SavedState saved = state.read(PatchSource.originOf(patch)).orElse(null);
    try (LivePiece live =
            LivePiece.ofFile(
                patch,
                options -> {
                  options.journal = folder.resolve("j");
                  options.record = folder.resolve("live.wav");
                  options.state = state;
                  options.saved = saved;
                });
        OscClient client = live.client()) {
      client
          .send("/keys/note", 64, 99, 1)
          .send("/tones/fm/ramp", 50, 2)
          .send("/cells/paint", 3, 3, 9, 4)
          .send("/tones/weights", 1, 0.5f)
          .bundle(OscClient.tag(Instant.now().plusSeconds(1)), OscClient.message("/cells/reset"));
      live.play(0.3);
      client
          .send("/cells/width", 30)
          .send("/cells/edges", "dead")
          .send("/mixed/of", "mean(top) + 2 * loud")
          .send("/server/scene", "low", 1)
          .send("/server/panic");
      live.play(0.4);
      Files.writeString(patch, PATCH.replace("in: tones}", "in: tones, channels: 2}"));
      LivePiece.soon().until(() -> live.engine().patch().source().text().contains("channels"));
      client.send("/server/open", "no");
      live.play(1);
      client.send("/server/open", "auto");
      live.play(1);
      return live.health().late.get() == 0;
    }
  }

  @Test
  void aPerformanceIsReplayedToTheSampleAndSoIsOneThatResumed() throws Exception {
    try (StateFolder state = new StateFolder(folder.resolve("state"))) {
      for (int run = 0; run < 2; run++) {
        LivePiece.soon().alias("a run without a late frame").until(() -> perform(state));
        Sound live = Sound.read(folder.resolve("live.wav"), 0);
        Sound again = replay();
        assertThat(again.seconds()).isCloseTo(live.seconds(), within(0.01));
        assertThat(live.level()).isGreaterThan(-40);
        assertThat(again.firstDifference(live)).isEqualTo(-1);
      }
      assertThat(folder.resolve("j.previous")).exists();
    }
    String whole = Files.readString(folder.resolve("j"));
    Sound all = replay();
    Files.writeString(
        folder.resolve("j"),
        "\uFEFF" + whole.substring(0, whole.length() - 6).replace("\n", "\r\n"));
    assertThat(replay("--duration", 2, "--threads", 1).firstDifference(all)).isEqualTo(-1);
    for (String[] bad :
        new String[][] {
          {whole.replaceFirst("journal\":\\d+", "journal\":99"), "needs a newer"},
          {PATCH, "no journal"},
          {whole.replaceFirst("\"sent\"", "sent"), "line 3"}
        }) {
      Files.writeString(folder.resolve("j"), bad[0]);
      assertThat(
              Cli.run("render", folder.resolve("p.yaml"), "--journal", folder.resolve("j")).err())
          .contains(bad[1]);
    }
  }

  @Test
  void skippedGenerationsAreSkippedInTheReplayToo() throws Exception {
    AtomicBoolean once = new AtomicBoolean(true);
    Probe slow =
        new Probe(
            "slow",
            setup -> {
              In<Grid> in = setup.input("in", Grid.class, "");
              return tick -> {
                if (in.frame().generation() == 30 && once.getAndSet(false)) {
                  sleep();
                }
              };
            });
    Patch patch =
        Piece.patch(
            "osc: {port: 0}\nmodules: {cells: {type: cyclic, rate: 50}, slow: {type: slow, in: cells}}",
            slow);
    List<Long> live = new CopyOnWriteArrayList<>();
    try (LivePiece piece = new LivePiece(patch, options -> options.journal = folder.resolve("j"))) {
      piece
          .engine()
          .taps()
          .attach(new PortRef("cells", "out"), shape -> frame -> live.add(frame.time()));
      LivePiece.soon().until(() -> piece.health().dropped.get() > 0);
      piece.play(0.5);
    }
    List<Long> again = new ArrayList<>();
    try (JournalPlayer replay =
            new JournalPlayer(folder.resolve("j"), patch.catalog(), patch.source().origin());
        Engine engine = replay.engine(Engine.Options.offline(1))) {
      engine.taps().attach(new PortRef("cells", "out"), shape -> frame -> again.add(frame.time()));
      while (engine.time() <= live.get(live.size() - 1)) {
        replay.feed(engine);
        engine.next();
      }
    }
    assertThat(again).containsSequence(live);
  }

  private static void sleep() {
    for (long until = System.nanoTime() + 800_000_000; until - System.nanoTime() > 0; ) {
      LockSupport.parkNanos(1_000_000);
    }
  }

  @Test
  void aFullDiskCostsTheRecordingAndTheJournalButNotTheSound() throws Exception {
    assumeTrue(Files.exists(Path.of("/dev/full")), "needs /dev/full");
    FakeCard card = new FakeCard(0);
    try (LivePiece live =
        new LivePiece(
            Piece.patch("osc: {port: 0}\n" + PATCH),
            options -> {
              options.card = card;
              options.journal = Path.of("/dev/full");
              options.record = Path.of("/dev/full");
            })) {
      live.awaitProblem("the journal /dev/full ends here");
      live.awaitProblem("the recording ends here");
      long heard = card.audible.get();
      LivePiece.soon().until(() -> card.audible.get() > heard + Piece.RATE / 2);
    }
  }

  @Test
  void recordingsRollOverWithNoFrameLostAndOverwriteNoOtherFile() throws Exception {
    Files.writeString(folder.resolve("r.wav"), "an earlier one");
    try (Piece piece = Piece.of(PATCH)) {
      try (Recorder recorder =
          new Recorder(
              folder.resolve("r.wav"), piece.engine, Pcm.FLOAT_32, 25_000, false, 8 * 10_001)) {
        while (piece.engine.time() < 26_000) {
          recorder.offer(piece.engine.next());
        }
      }
      try (Piece same = new Piece(piece.engine.patch(), Engine.Options.offline(1))) {
        float[] all = same.play(1).sound().samples;
        for (int n = 0; n < 3; n++) {
          assertThat(Sound.read(folder.resolve("r-00" + (n + 2) + ".wav"), 0).samples)
              .isEqualTo(Arrays.copyOfRange(all, n * 10_001, Math.min(25_000, (n + 1) * 10_001)));
        }
      }
    }
    assertThat(folder.resolve("r.wav")).hasContent("an earlier one");
  }

  @Test
  void aJournalAndARecordingThatAreRemovedGoOnInNewFiles() throws Exception {
    Path journal = folder.resolve("j");
    Path recording = folder.resolve("r.wav");
    Path patch =
        Files.writeString(
            folder.resolve("p.yaml"),
            "modules: {tone: {type: oscillator, waveform: sine}, out: {type: output, in: tone}}");
    try (LivePiece live =
            LivePiece.ofFile(
                patch,
                options -> {
                  options.journal = journal;
                  options.record = recording;
                });
        OscClient client = live.client()) {
      client.send("/tone/frequency", 333).drain();
      live.play(0.3);
      Files.delete(journal);
      Files.delete(recording);
      LivePiece.soon()
          .until(
              () ->
                  journal.toFile().length() > 0
                      && folder.resolve("r-002.wav").toFile().length() > 400_000);
      live.awaitWell();
    }
    Cli.succeed(
        "render",
        patch,
        "--journal",
        journal,
        "--duration",
        1,
        "--out",
        folder.resolve("again.wav"));
    for (String name : List.of("r-002.wav", "again.wav")) {
      assertThat(Sound.read(folder.resolve(name), 0).strongest(100, 1000)).isBetween(331.0, 335.0);
    }
  }

  @Test
  void aRecordingLosesNothingWhenItsThreadThrows() throws Exception {
    Path file = folder.resolve("r.wav");
    try (Piece piece = Piece.of(PATCH);
        Piece same = new Piece(piece.engine.patch(), Engine.Options.offline(1))) {
      Supervisor supervisor = piece.engine.health().supervisor();
      try (Recorder recorder = new Recorder(file, piece.engine, Pcm.FLOAT_32, 25_000, false)) {
        IntStream.range(0, 50).forEach(block -> recorder.offer(piece.engine.next()));
        supervisor.threads().stream()
            .filter(thread -> thread.name().equals("recorder"))
            .forEach(
                thread ->
                    thread.inject(
                        () -> {
                          throw new OutOfMemoryError("pretended");
                        }));
        LivePiece.soon().until(() -> supervisor.problems().toString().contains("recorder"));
        while (piece.engine.time() < 26_000) {
          recorder.offer(piece.engine.next());
        }
      }
      assertThat(Sound.read(file, 0).samples)
          .isEqualTo(Arrays.copyOf(same.play(1).sound().samples, 25_000));
    }
  }
}
