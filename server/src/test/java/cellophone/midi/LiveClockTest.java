package cellophone.midi;

import static cellophone.midi.LoopbackDevices.LISTENER;
import static cellophone.midi.LoopbackDevices.SENT;
import static cellophone.testing.LivePiece.soon;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import cellophone.api.Tempo;
import cellophone.engine.Engine;
import cellophone.testing.Cli;
import cellophone.testing.ClusterMachine;
import cellophone.testing.Daemon;
import cellophone.testing.LivePiece;
import cellophone.testing.OscClient;
import cellophone.testing.Piece;
import cellophone.testing.Sound;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.concurrent.locks.LockSupport;
import javax.sound.midi.InvalidMidiDataException;
import javax.sound.midi.Receiver;
import javax.sound.midi.ShortMessage;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Live pieces beside a device of Java Sound that sends MIDI clock. */
class LiveClockTest {
  private static final String MODULES =
      """
      osc: {port: 0}
      audio: {lookahead: 0.3s, device: none}
      modules:
        life: {type: life, rate: 0}
        tune: {type: sweep, in: life, tick: 1/4 beat}
        keys: {type: voices, in: tune}
        out:  {type: output, in: keys}
      """;

  @TempDir Path folder;
  private volatile double bpm = 70;
  private Thread device;

  @BeforeEach
  void startTicking() {
    SENT.clear();
    LoopbackDevices.PLUGGED.set(true);
    device = Daemon.start("test-clock", this::tick);
  }

  private void tick() {
    for (long due = System.nanoTime(); !Thread.currentThread().isInterrupted(); ) {
      due += (long) (60e9 / 24 / bpm);
      LockSupport.parkNanos(due - System.nanoTime());
      Receiver listener = LISTENER.get();
      try {
        if (listener != null) {
          listener.send(new ShortMessage(ShortMessage.TIMING_CLOCK), -1);
        }
      } catch (InvalidMidiDataException e) {
        throw new AssertionError(e);
      }
    }
  }

  @AfterEach
  void stopTicking() throws InterruptedException {
    device.interrupt();
    device.join();
  }

  private static Tempo tempo(Engine engine) {
    return engine.tempo().at(engine.time());
  }

  private void awaitTempo(Engine engine) {
    soon().untilAsserted(() -> assertThat(tempo(engine).bpm()).isCloseTo(bpm, within(2.0)));
  }

  @Test
  void aFollowedPerformanceReplaysToTheSampleWithoutTheDevice() throws Exception {
    Path patch =
        Files.writeString(folder.resolve("p.yaml"), "tempo: {sync: midi, send: keys}\n" + MODULES);
    Path recording = folder.resolve("live.wav");
    LivePiece.record(
        patch,
        folder.resolve("journal"),
        recording,
        live -> {
          awaitTempo(live.engine());
          long jumps = tempo(live.engine()).jumps();
          LoopbackDevices.play(ShortMessage.SONG_POSITION_POINTER, 101, 0);
          LoopbackDevices.play(ShortMessage.CONTINUE, 0, 0);
          soon().until(() -> tempo(live.engine()).jumps() > jumps);
          live.play(0.7);
        });
    assertThat(SENT).contains("f8");
    SENT.clear();

    Path replay = folder.resolve("replay.wav");
    Cli.succeed(
        "render", patch, "--journal", folder.resolve("journal"), "--out", replay, "--bits", 32);
    Sound live = Sound.read(recording, 0);
    assertThat(Sound.read(replay, 0).firstDifference(live)).isEqualTo(-1);
    assertThat(Piece.sound(MODULES, live.seconds()).firstDifference(live))
        .isBetween(0, live.samples.length / 2);
    assertThat(SENT).isEmpty();
  }

  @Test
  void aReloadTurnsItOnAndOffAndLeavesNoBeatStopped() throws Exception {
    Path patch = Files.writeString(folder.resolve("p.yaml"), MODULES);
    try (LivePiece live = LivePiece.ofFile(patch, options -> {});
        OscClient client = live.client()) {
      assertThat(LISTENER.get()).isNull();
      Files.writeString(patch, "tempo: {sync: midi, stop: wait, send: keys}\n" + MODULES);
      awaitTempo(live.engine());
      soon().until(() -> SENT.contains("fb") || SENT.contains("fa"));
      LoopbackDevices.play(ShortMessage.STOP, 0, 0);
      soon().until(() -> !tempo(live.engine()).isPlaying() && SENT.contains("fc"));
      soon()
          .until(
              () ->
                  client
                      .status()
                      .get("sync")
                      .asText()
                      .equals("MIDI clock from 'Test Keys', stopped"));

      Files.writeString(patch, MODULES);
      soon().until(() -> tempo(live.engine()).isPlaying() && LISTENER.get() == null);
      assertThat(client.status().get("sync").asText()).isEmpty();
    }
  }

  @Test
  void inAClusterTheNamedMachineListensAndThenTheLeader() throws Exception {
    String yaml =
        ClusterMachine.cluster("500ms", "a", "b") + "tempo: {sync: midi, node: b}\n" + MODULES;
    try (ClusterMachine a = new ClusterMachine(Piece.patchOn("a", yaml));
        OscClient leader = a.client()) {
      try (ClusterMachine b = new ClusterMachine(Piece.patchOn("b", yaml));
          OscClient named = b.client()) {
        ClusterMachine.awaitInStep(leader, 2);
        soon()
            .until(
                () ->
                    leader.status().get("sync").asText().equals("MIDI clock, on another machine"));
        assertThat(named.status().get("sync").asText()).startsWith("MIDI clock from");
        bpm = 55;
        awaitTempo(a.engine());
        awaitTempo(b.engine());
        soon()
            .untilAsserted(
                () -> {
                  long sample = Math.min(a.engine().time(), b.engine().time());
                  assertThat(a.engine().tempo().at(sample).beatAt(sample))
                      .isEqualTo(b.engine().tempo().at(sample).beatAt(sample));
                });
      }
      bpm = 80;
      awaitTempo(a.engine());
    }
  }

  @Test
  void mistakesAreNamed() {
    assertThat(Piece.refusal("tempo: {sync: mdi}\n" + MODULES)).contains("did you mean 'midi'");
    assertThat(Piece.refusal("tempo: {device: drums}\n" + MODULES)).contains("add 'sync: midi'");
    assertThat(
            Piece.refusal(
                "cluster: {nodes: {hall: 7801}}\ntempo: {sync: link, node: hal}\n" + MODULES))
        .contains("did you mean 'hall'");
  }
}
