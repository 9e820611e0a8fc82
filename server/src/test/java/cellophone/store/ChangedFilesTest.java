package cellophone.store;

import static org.assertj.core.api.Assertions.assertThat;

import cellophone.api.Values;
import cellophone.engine.Engine;
import cellophone.patch.PatchSource;
import cellophone.testing.Cli;
import cellophone.testing.Configs;
import cellophone.testing.LivePiece;
import cellophone.testing.Piece;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.FileTime;
import java.util.List;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** A file that the patch names is edited without a change of its length. */
class ChangedFilesTest {
  private static final int PAST_THE_DIGEST = 5 << 20;

  @TempDir Path folder;
  private Path patch;
  private Path journal;
  private int saves;

  @BeforeEach
  void savePatch() throws IOException {
    patch =
        Files.writeString(folder.resolve("p.yaml"), "modules: {t: {type: sequence, file: t.csv}}");
    journal = folder.resolve("j");
  }

  private void saveTable(int offset, int value) throws IOException {
    Path table =
        Files.writeString(folder.resolve("t.csv"), "#" + "-".repeat(offset) + "\n" + value);
    Files.setLastModifiedTime(table, FileTime.fromMillis(10_000L * ++saves));
  }

  private Piece piece() throws Exception {
    return new Piece(Configs.read(patch), Engine.Options.offline(1));
  }

  private void reload(Piece piece) throws Exception {
    piece.controller.reloader().reload(PatchSource.of(patch, List.of()));
    piece.settle().play(0.2);
  }

  @Test
  void aReloadPlaysAnEditFarIntoTheFile() throws Exception {
    saveTable(PAST_THE_DIGEST, 1);
    try (Piece piece = piece()) {
      List<Values> frames = piece.watch("t", Values.class);
      piece.play(0.1);
      saveTable(PAST_THE_DIGEST, 2);
      reload(piece);
      assertThat(frames.get(0).array()).containsExactly(1);
      assertThat(frames.get(frames.size() - 1).array()).containsExactly(2);
    }
  }

  @ParameterizedTest
  @ValueSource(ints = {0, PAST_THE_DIGEST})
  void aJournalIsNotReplayedWithAnotherFileButIsWithACopy(int offset) throws Exception {
    saveTable(offset, 1);
    try (Piece piece = piece()) {
      AutoCloseable writer = new Journal(journal, piece.engine, null);
      piece.play(0.1);
      writer.close();
    }
    saveTable(offset, 2);
    var changed = Cli.run("render", patch, "--journal", journal);
    assertThat(changed.status()).isEqualTo(1);
    assertThat(changed.err()).contains("t.csv has changed since the run");
    saveTable(offset, 1);
    Cli.succeed("render", patch, "--journal", journal);
  }

  @ParameterizedTest
  @CsvSource({"0, 2, has changed", "5242880, 1, was saved again"})
  void aFileThatWasReloadedDuringTheRunIsNoticed(int offset, int value, String why)
      throws Exception {
    saveTable(offset, 1);
    try (Piece piece = piece()) {
      AutoCloseable writer = new Journal(journal, piece.engine, null);
      piece.play(0.1);
      // The journal's thread digests the file, and must not find it half saved.
      LivePiece.soon().until(() -> Files.size(journal) > 0);
      saveTable(offset, value);
      reload(piece);
      writer.close();
    }
    saveTable(offset, 1);
    assertThat(Cli.run("render", patch, "--journal", journal).err()).contains("t.csv " + why);
  }
}
