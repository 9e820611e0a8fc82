package cellophone.testing;

import cellophone.control.Message;
import cellophone.engine.Engine;
import cellophone.engine.Refusal;
import cellophone.patch.BadPatch;
import cellophone.patch.Catalog;
import cellophone.patch.FlagOverride;
import cellophone.patch.PatchReader;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;

/** A piece that plays offline from a file, and may save to it. */
public final class EditedPiece implements AutoCloseable {
  public final Path file;
  public final Piece piece;

  public EditedPiece(Path file, FlagOverride... flags) throws BadPatch {
    this.file = file;
    piece =
        new Piece(
            new PatchReader(Catalog.load()).read(file, List.of(flags)), Engine.Options.offline(1));
    piece.controller.allowEditing(file, "token");
  }

  /** Returns the reasons for what was left out. */
  public List<String> save() throws Refusal {
    return piece.controller.editor().orElseThrow().save().stream()
        .filter(answer -> answer.address().equals(Message.ERROR))
        .map(answer -> (String) answer.arguments().get(1))
        .toList();
  }

  public String text() throws IOException {
    return Files.readString(file);
  }

  @Override
  public void close() {
    piece.close();
  }
}
