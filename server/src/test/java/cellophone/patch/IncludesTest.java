package cellophone.patch;

import static org.assertj.core.api.Assertions.assertThat;

import cellophone.api.Values;
import cellophone.engine.Engine;
import cellophone.support.Json;
import cellophone.testing.Piece;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import javax.sound.sampled.AudioFileFormat;
import javax.sound.sampled.AudioFormat;
import javax.sound.sampled.AudioInputStream;
import javax.sound.sampled.AudioSystem;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class IncludesTest {
  private static final String PATCH =
      "include: lib/all.yaml\nmodules: {a: {type: walk, copies: 2}, hum: {type: lfo}}\nscenes: {s: {/a/steps/rate: 3}}";

  @TempDir Path folder;

  private Path write(String name, String text) throws IOException {
    Files.createDirectories(folder.resolve(name).getParent());
    return Files.writeString(folder.resolve(name), text);
  }

  /** The file at the bottom is included by two ways. */
  @BeforeEach
  void writeALibrary() throws IOException {
    write("lib/all.yaml", "include: [left.yaml, deep/steps.yaml]\nmodules: {unused: {type: lfo}}");
    write(
        "lib/left.yaml",
        "include: [../lib/deep/steps.yaml]\ngroups: {rest: {modules: {s: {type: sensor}}}}");
    write("lib/deep/t.csv", "0.25\n0.5\n");
    Files.writeString(
        folder.resolve("lib/deep/steps.yaml"),
        "# Café\r\ngroups:\r\n  walk:\r\n    takes: {table: t.csv}\r\n    modules: {steps: {type: sequence, file: table}}\r\n",
        StandardCharsets.UTF_16);
  }

  private static double first(Patch patch, String port) {
    return Piece.frames(patch, port, Values.class, 1).get(0).get(0);
  }

  @Test
  void fileNamesAreRelativeToTheFileThatHasThem() throws Exception {
    write("t.csv", "0.75\n1\n");
    Patch patch =
        Piece.patch(PATCH.replace("hum: {type: lfo}", "b: {type: walk, table: t.csv}"), folder);
    assertThat(patch.modules()).doesNotContainKey("unused");
    assertThat(patch.source().includes())
        .containsOnlyKeys("lib/all.yaml", "lib/left.yaml", "lib/deep/steps.yaml");
    for (Patch each : List.of(patch, Piece.patch(PatchPrinter.print(patch), folder))) {
      assertThat(List.of(first(each, "a2"), first(each, "b"))).containsExactly(0.25, 0.75);
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"files: clips", "files: [clips/]", "files: clips/*.wav", "files: given"})
  void aPrintedPatchPlaysTheFolderThatAnIncludedFileNames(String files) throws Exception {
    for (String name : List.of("clips/other.wav", "lib/clips/meant.wav")) {
      Path file = write(name, "");
      AudioFormat format = new AudioFormat(48_000, 16, 1, true, false);
      AudioSystem.write(
          new AudioInputStream(new ByteArrayInputStream(new byte[9600]), format, 4800),
          AudioFileFormat.Type.WAVE,
          file.toFile());
    }
    write(
        "lib/kit.yaml",
        "groups: {kit: {takes: {given: clips/}, modules: {s: {type: sampler, " + files + "}}}}");
    Patch patch = Piece.patch("include: lib/kit.yaml\nmodules: {a: {type: kit}}", folder);
    for (Patch each : List.of(patch, Piece.patch(PatchPrinter.print(patch), folder))) {
      assertThat(each.recordings().flatMap(set -> set.members().stream()))
          .extracting(member -> member.path().getFileName().toString())
          .containsExactly("meant.wav");
    }
  }

  @Test
  void aStoredSourceNeedsNoIncludedFile() throws Exception {
    PatchSource source = Piece.patch(PATCH, folder).source();
    Files.delete(folder.resolve("lib/all.yaml"));
    Files.delete(folder.resolve("lib/deep/steps.yaml"));
    PatchSource stored =
        PatchSource.fromJson(Json.parse(Json.compact(source.toJson())), source.origin());
    assertThat(first(new PatchReader(Catalog.load()).read(stored, null), "a1")).isEqualTo(0.25);
  }

  @Test
  void aLenientReadingDoesWithoutAModuleInsideAGroupUntilItsFileIsBack() throws Exception {
    PatchSource source = Piece.patch(PATCH, folder).source();
    Files.delete(folder.resolve("lib/deep/t.csv"));
    Patch patch = new PatchReader(Catalog.load()).lenient().read(source, null);
    assertThat(patch.omissions().modules()).containsExactly("a1/steps", "a2/steps");
    try (Piece piece = new Piece(patch, Engine.Options.offline(1))) {
      assertThat(piece.send("/server/scene", "s").refuses("/a/steps/rate", 1))
          .contains("is left out for now");
    }
    write("lib/deep/t.csv", "0.125\n0.5\n");
    assertThat(first(patch.retry(), "a2")).isEqualTo(0.125);
  }

  @Test
  void theIncludingFilesGroupWinsAndTwoIncludedOnesMayNotDiffer() throws Exception {
    write("other.yaml", "groups: {walk: {modules: {x: {type: lfo}}}}");
    String both = "include: [lib/all.yaml, other.yaml]\nmodules: {a: {type: walk}}\n";
    assertThat(Piece.refusal(both, folder))
        .startsWith("other.yaml:1:10: the group 'walk' is also defined at lib/deep/steps.yaml:3");
    assertThat(
            Piece.patch(both + "groups: {walk: {modules: {mine: {type: lfo}}}}", folder).modules())
        .containsKey("a/mine");
  }

  @Test
  void mistakesNameTheIncludedFile() throws Exception {
    assertThat(Piece.refusal(PATCH.replace("all.yaml", "none.yaml"), folder))
        .startsWith("test.yaml:1:10: there is no file");
    write("lib/left.yaml", "include: all.yaml");
    assertThat(Piece.refusal(PATCH, folder))
        .startsWith(
            "lib/left.yaml:1:10: this closes a loop of includes (lib/all.yaml includes lib/left.yaml includes lib/all.yaml)");
    write("lib/left.yaml", "group: {}");
    assertThat(Piece.refusal(PATCH, folder)).contains("'left.yaml' has no 'groups'");
    write("lib/left.yaml", "cellophone: 2\ngroups: {}");
    assertThat(Piece.refusal(PATCH, folder))
        .startsWith("lib/left.yaml:1:13: this patch is in format 2");
    for (int i = 0; i < 70; i++) {
      write("lib/" + i + ".yaml", "include: " + (i + 1) + ".yaml");
    }
    assertThat(Piece.refusal(PATCH.replace("all.yaml", "0.yaml"), folder))
        .contains("limit of 64 included files");
  }
}
