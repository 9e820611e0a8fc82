package cellophone.cli;

import static org.assertj.core.api.Assertions.assertThat;

import cellophone.api.Grid;
import cellophone.testing.Cli;
import cellophone.testing.Piece;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class PatternFilesTest {
  @TempDir Path folder;

  private int[][] start(String patch) {
    return Piece.cells(Piece.frames(Piece.patch(patch, folder), "cells", Grid.class, 1).get(0));
  }

  @ParameterizedTest
  @ValueSource(ints = {20, 4096})
  void aDumpedImageStartsTheSameGrid(int states) throws IOException {
    String patch =
        "modules: {cells: {type: hodgepodge, states: %d, rate: 0, start: %%s}}".formatted(states);
    Cli.succeed(
        "render",
        Files.writeString(folder.resolve("p.yaml"), patch.formatted("random")),
        "--duration",
        0.1,
        "--dump",
        "cells=" + folder.resolve("p.png"));
    assertThat(start(patch.formatted("p.png"))).isDeepEqualTo(start(patch.formatted("random")));
  }

  @Test
  void aPatternThatCannotBePlayedIsOneMistakeInThePatch() throws IOException {
    Files.writeString(folder.resolve("p.rle"), "x=1,y=1\no?o!");
    assertThat(Piece.refusal("modules: {cells: {type: life, start: p.rle}}", folder))
        .contains("p.rle", "line 2: '?'")
        .hasLineCount(3);
  }
}
