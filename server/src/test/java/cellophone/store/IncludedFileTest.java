package cellophone.store;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import cellophone.engine.Engine;
import cellophone.testing.Cli;
import cellophone.testing.Configs;
import cellophone.testing.Piece;
import cellophone.testing.Sound;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.FileTime;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The watcher is stepped by hand, so nothing here is owed to its retries. */
class IncludedFileTest {
  private static final String PATCH =
      """
      include: lib/hums.yaml
      audio: {device: none}
      osc: {port: 0}
      modules:
        cells: {type: cyclic, width: 8, height: 8}
        hum: {type: hum}
        out: {type: output, in: hum}
      """;

  @TempDir Path folder;

  private Path patch;
  private int saves;

  @BeforeEach
  void saveFiles() throws IOException {
    Files.createDirectory(folder.resolve("lib"));
    save("lib/hums.yaml", hum(200));
    patch = save("p.yaml", PATCH);
  }

  private static String hum(int hertz) {
    return "groups: {hum: {modules: {tone: {type: oscillator, waveform: sine, frequency: %d}}}}"
        .formatted(hertz);
  }

  private Path save(String name, String text) throws IOException {
    return Files.setLastModifiedTime(
        Files.writeString(folder.resolve(name), text), FileTime.fromMillis(10_000L * ++saves));
  }

  private Piece piece() throws Exception {
    return new Piece(Configs.read(patch), Engine.Options.offline(1));
  }

  private PatchWatcher watcher(Piece piece) {
    return new PatchWatcher(patch, piece.controller, piece.engine.health(), false);
  }

  private static void assertEndsAt(Sound sound, double hertz) {
    assertThat(sound.cut(sound.seconds() - 0.2, sound.seconds()).strongest(50, 1000))
        .isCloseTo(hertz, within(3.0));
  }

  private static void assertPlays(Piece piece, PatchWatcher watcher, double hertz) {
    for (int poll = 0; poll < 3; poll++) {
      watcher.step();
    }
    assertEndsAt(piece.settle().play(0.4).sound(), hertz);
  }

  @Test
  void eachSaveIsPlayedAndABrokenOrMissingFileIsReportedUntilItIsMended() throws Exception {
    try (Piece piece = piece()) {
      PatchWatcher watcher = watcher(piece);
      assertPlays(piece, watcher, 200);
      save("lib/hums.yaml", hum(300));
      assertPlays(piece, watcher, 300);

      save("lib/hums.yaml", hum(400).substring(0, 40));
      assertPlays(piece, watcher, 300);
      assertThat(piece.engine.health().problems())
          .singleElement()
          .asString()
          .contains("hums.yaml:1");

      save("lib/hums.yaml", "include: inner.yaml");
      assertPlays(piece, watcher, 300);
      assertThat(piece.engine.health().problems())
          .singleElement()
          .asString()
          .contains("inner.yaml");
      save("lib/inner.yaml", hum(400).replace("oscillator", "oscilator"));
      assertPlays(piece, watcher, 300);
      assertThat(piece.engine.health().problems()).singleElement().asString().contains("oscilator");
      save("lib/inner.yaml", hum(400));
      assertPlays(piece, watcher, 400);
      assertThat(piece.engine.health().problems()).isEmpty();

      Files.delete(folder.resolve("lib/inner.yaml"));
      assertPlays(piece, watcher, 400);
      assertThat(piece.engine.health().problems())
          .singleElement()
          .asString()
          .contains("inner.yaml");

      save("p.yaml", PATCH.replace("lib/hums", "other"));
      assertPlays(piece, watcher, 400);
      save("other.yaml", hum(500));
      assertPlays(piece, watcher, 500);
      assertThat(piece.engine.health().problems()).isEmpty();
      assertThat(piece.sound().cut(0.1, piece.sound().seconds()).click()).isLessThan(-60);
    }
  }

  @Test
  void aSaveBeforeTheWatcherStartsIsNotMissed() throws Exception {
    try (Piece piece = piece()) {
      save("lib/hums.yaml", hum(300));
      assertPlays(piece, watcher(piece), 300);
    }
  }

  @Test
  void aJournalHasEachTextOnceAndReplaysWithoutTheFile() throws Exception {
    Path journal = folder.resolve("journal");
    Sound played;
    try (Piece piece = piece()) {
      PatchWatcher watcher = watcher(piece);
      AutoCloseable writer = new Journal(journal, piece.engine, null);
      assertPlays(piece.send("/cells/width", 9), watcher, 200);
      save("lib/hums.yaml", hum(300));
      assertPlays(piece, watcher, 300);
      assertPlays(piece.send("/cells/width", 10), watcher, 300);
      writer.close();
      played = piece.sound();
    }
    assertThat(Files.readString(journal)).containsOnlyOnce(hum(200)).containsOnlyOnce(hum(300));
    Files.delete(folder.resolve("lib/hums.yaml"));
    Path out = folder.resolve("out.wav");
    Cli.succeed("render", patch, "--journal", journal, "--out", out, "--bits", 32);
    Sound replayed = Sound.read(out, 0);
    assertEndsAt(replayed, 300);
    assertThat(played.samples).startsWith(replayed.samples);
  }

  private Sound run(String recording) throws Exception {
    Path file = folder.resolve(recording);
    Cli.succeed(
        "run", patch, "--state", folder.resolve("state"), "--duration", 0.8, "--record", file);
    return Sound.read(file, 0);
  }

  @Test
  void aStateResumesWithoutTheFileAndGivesWayToAChangedOne() throws Exception {
    assertEndsAt(run("first.wav"), 200);
    Files.delete(folder.resolve("lib/hums.yaml"));
    assertEndsAt(run("gone.wav"), 200);
    save("lib/hums.yaml", hum(300));
    assertEndsAt(run("changed.wav"), 300);
  }
}
