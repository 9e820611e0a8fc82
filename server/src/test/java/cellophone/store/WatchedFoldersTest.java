package cellophone.store;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import cellophone.api.Audio;
import cellophone.api.Out;
import cellophone.api.Shape;
import cellophone.engine.Snapshot;
import cellophone.patch.Patch;
import cellophone.patch.PatchSource;
import cellophone.state.SavedState;
import cellophone.testing.Cli;
import cellophone.testing.LivePiece;
import cellophone.testing.OscClient;
import cellophone.testing.Piece;
import cellophone.testing.Probe;
import cellophone.testing.Sound;
import cellophone.testing.SoundFiles;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Folders of recordings while a piece plays, and what is stored of them and of a live input. */
class WatchedFoldersTest {
  private static final String PATCH =
      """
      audio: {channels: 1, device: none}
      modules:
        cloud: {type: grains, files: field/, pick: 1, density: 40}
        kit:   {type: sampler, files: "field/*.wav", channels: 1, attack: 20ms, gain: -20dB}
        out:   {type: output, in: [cloud, kit]}
      """;

  @TempDir Path folder;

  private Path file(String name) {
    return folder.resolve(name);
  }

  private LivePiece start(@Nullable StateFolder state) throws Exception {
    Path patch = Files.writeString(file("p.yaml"), PATCH);
    Files.deleteIfExists(file("live.wav"));
    SavedState saved = state == null ? null : state.read(PatchSource.originOf(patch)).orElse(null);
    return LivePiece.ofFile(
        patch,
        options -> {
          options.journal = file("j");
          options.record = file("live.wav");
          options.state = state;
          options.saved = saved;
        });
  }

  private void awaitTone(double hertz) {
    Recordings.await(
        file("live.wav"), sound -> sound.share(each -> Math.abs(each - hertz) < 50) > 0.9);
  }

  private Object[] replaying() {
    return new Object[] {
      "render", file("p.yaml"), "--journal", file("j"), "--out", file("replay.wav"), "--bits", 32
    };
  }

  @Test
  void filesComeAndGoWithoutAGapAndAJournalPlaysWhatTheFolderHadThen() throws Exception {
    SoundFiles.tone(file("field/a.wav"), 300, 1);
    byte[] whole = Files.readAllBytes(SoundFiles.tone(file("b.wav"), 700, 1));
    try (LivePiece live = start(null);
        OscClient client = live.client()) {
      awaitTone(300);
      // A copy that stalls before the sound begins.
      Files.write(file("field/b.wav"), Arrays.copyOf(whole, 30));
      live.awaitProblem("the file field/b.wav is left out");
      assertThat(live.get("/health")).startsWith("503").contains("field/b.wav");
      Files.write(file("field/b.wav"), whole);
      awaitTone(700);
      live.awaitWell();
      client.send("/kit/note", 61);
      live.play(0.2);
    }
    Sound heard = Sound.read(file("live.wav"), 0);
    assertThat(heard.click()).isLessThan(-70);
    for (double at = 0.2; at < heard.seconds() - 0.3; at += 0.05) {
      assertThat(heard.cut(at, at + 0.1).level()).as("at %s s", at).isGreaterThan(-30);
    }
    SoundFiles.tone(file("field/c.wav"), 900, 1);
    Cli.succeed(replaying());
    assertThat(Sound.read(file("replay.wav"), 0).firstDifference(heard)).isEqualTo(-1);
    SoundFiles.tone(file("field/b.wav"), 701, 1);
    assertThat(Cli.run(replaying()).err()).contains("b.wav has changed since the run played it");
    Files.delete(file("field/b.wav"));
    assertThat(Cli.run(replaying()).err()).contains("field/b.wav has gone or changed");
  }

  @Test
  void aResumedPieceFindsWhatChangedMeanwhileAndPlaysOnIfItsFolderIsEmptied() throws Exception {
    SoundFiles.tone(file("field/a.wav"), 300, 1);
    try (StateFolder state = new StateFolder(file("state"))) {
      try (LivePiece live = start(state);
          OscClient client = live.client()) {
        client.send("/cloud/pitch", 12);
        awaitTone(600);
      }
      Files.delete(file("field/a.wav"));
      SoundFiles.tone(file("field/b.wav"), 400, 1);
      try (LivePiece live = start(state)) {
        awaitTone(800);
        live.awaitWell();
        Files.delete(file("field/b.wav"));
        live.awaitProblem("the folder field/ is empty");
        awaitTone(800);
        SoundFiles.tone(file("field/c.wav"), 250, 1);
        awaitTone(500);
        live.awaitWell();
      }
    }
  }

  @Test
  void aFileThatIsStillGrowingWaitsAndHoldsUpNoOther() throws Exception {
    SoundFiles.tone(file("field/a.wav"), 300, 0.1);
    Patch patch = Piece.patch(PATCH, folder);
    WatchedFolders folders = new WatchedFolders(false, 0);
    assertThat(folders.poll(patch)).isFalse();
    SoundFiles.tone(file("field/b.wav"), 300, 0.1);
    for (int poll = 1; poll <= 4; poll++) {
      SoundFiles.tone(file("field/c.wav"), 300, 0.1 * poll);
      assertThat(folders.poll(patch)).isEqualTo(poll == 2);
    }
    assertThat(folders.prepare(patch.source()).includes().get("field/*"))
        .isEqualTo("19244 a.wav\n19244 b.wav\n");
    assertThat(folders.poll(patch)).isTrue();
    assertThat(folders.prepare(patch.source()).includes().get("field/*.wav"))
        .endsWith("76844 c.wav\n");
  }

  /**
   * A snapshot is all that a state, a journal or a cluster's transfer has of the running modules.
   */
  @Test
  void whatALiveInputHeardIsInNoSnapshot() throws Exception {
    List<String> snapshots = new ArrayList<>();
    for (double hertz : new double[] {300, 700}) {
      Probe microphone =
          new Probe(
              "microphone",
              setup -> {
                Out<Audio> out = setup.output("out", Shape.audio(1, setup.blockSize()), "");
                return tick -> {
                  for (int i = 0; i < tick.length(); i++) {
                    out.frame().channel(0)[tick.offset() + i] =
                        (float)
                            SoundFiles.sine(hertz, Piece.RATE).applyAsDouble((int) tick.time() + i);
                  }
                };
              });
      String yaml =
          "modules: {mic: {type: microphone}, past: {type: grains, in: mic, order: brightness}, out: {type: output, in: past}}";
      try (Piece piece = Piece.of(yaml, microphone);
          Piece resumed = Piece.of(yaml, microphone)) {
        assertThat(piece.play(1).send("/past/freeze", "on").last(0.3, 0.5).strongest(100, 1000))
            .isCloseTo(hertz, within(30.0));
        Snapshot snapshot = piece.snapshot();
        snapshots.add(snapshot.base64());
        resumed.engine.resume(snapshot);
        assertThat(resumed.play(0.5).sound().peak()).isZero();
      }
    }
    assertThat(snapshots.get(0)).hasSizeLessThan(4000).isEqualTo(snapshots.get(1));
  }
}
