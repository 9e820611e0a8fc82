package cellophone.patch;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import cellophone.api.Grid;
import cellophone.api.Place;
import cellophone.engine.Engine;
import cellophone.engine.Snapshot;
import cellophone.testing.Piece;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.TreeMap;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class LenientPatchTest {
  private static final String YAML =
      """
      modules:
        table: {type: sequence, file: t.csv, rate: 10}
        seed:  {type: life, width: 16, height: 16, start: s.rle}
        cells: {type: voter, width: 16, height: 16, disturb: seed}
        tune:  {type: sweep, in: seed}
        keys:  {type: voices, in: tune}
        tape:  {type: player, file: a.wav}
        hum:   {type: oscillator, waveform: sine, frequency: 300, gain: {from: table, range: [-40dB, -20dB]}}
        out:   {type: output, in: [tape, hum]}
        lone:  {type: output, in: tape}
      scenes:
        high: {/hum/frequency: 500, /table/rate: 3, /seed/width: 24}
      when: [{from: table, above: 0.5, scene: high}]
      controls: [{osc: /fader, to: /tape/gain, range: [-40dB, 0dB]}]
      streams: [{from: seed, to: 9001}, {from: cells, to: 9001}]
      schedule: {cues: [{at: 12:00, send: /seed/reset}]}
      """;

  @TempDir Path folder;

  private PatchSource source(String yaml) {
    return new PatchSource(yaml, Place.of("p.yaml", folder), List.of(), List.of());
  }

  private Patch lenient(PatchSource source) throws BadPatch {
    return new PatchReader(Catalog.load()).lenient().read(source, null);
  }

  private void writePattern() throws IOException {
    Files.writeString(folder.resolve("s.rle"), "x = 3, y = 3\nbob$2bo$3o!");
  }

  @Test
  void onlyWhatCannotDoWithoutAModuleGoesWithIt() throws Exception {
    Files.writeString(folder.resolve("a.wav"), "not a sound");
    Patch patch = lenient(source(YAML));
    assertThat(patch.omissions().causes()).containsOnlyKeys("table", "seed", "tape");
    assertThat(patch.omissions().dependents()).containsExactly("lone", "tune");
    assertThat(patch.omissions().others()).isEmpty();
    assertThat(patch.streams())
        .extracting(stream -> stream.from().module())
        .containsExactly("cells");
    try (Piece piece = new Piece(patch, Engine.Options.offline(1))) {
      piece.send("/server/scene", "high").send("/cells/width", 20).settle();
      assertThat(piece.last(0.1, 1).strongest(100, 1000)).isCloseTo(500, within(1.0));
      assertThat(piece.engine.patch().module("cells").setting("width")).isEqualTo(20);
      assertThat(piece.refuses("/seed/reset")).contains("left out");
    }
    assertThat(Piece.refusal(YAML, folder)).contains("there is no file");
  }

  @Test
  void theFilesOfAModuleThatIsLeftOutShowWhenTheyChange() throws Exception {
    writePattern();
    Patch patch = lenient(source(YAML));
    assertThat(patch.omittedFiles()).isEmpty();
    Path table = Files.writeString(folder.resolve("t.csv"), "1\n");
    List<FileDigest> first = patch.omittedFiles();
    assertThat(first).extracting(FileDigest::file).containsExactly(table);
    assertThat(patch.omittedFiles()).isEqualTo(first);
    Files.writeString(table, "2\n");
    assertThat(patch.omittedFiles()).isNotEqualTo(first);
  }

  @Test
  void aModuleComesInWithItsEditsAndWhatScenesHaveSetMeanwhile() throws Exception {
    writePattern();
    PatchSource edited =
        lenient(source(YAML)).edit("seed", "height", PatchReader.value("40")).source();
    Files.delete(folder.resolve("s.rle"));
    try (Piece piece = new Piece(lenient(edited), Engine.Options.offline(1))) {
      piece.send("/server/scene", "high").play(0.1);
      writePattern();
      piece.controller.reloader().retryOmissions(patch -> new Snapshot(0, new TreeMap<>()));
      piece.settle();
      List<Grid> seen = piece.watch("seed", Grid.class);
      piece.playUntil(() -> !seen.isEmpty());
      assertThat(List.of(seen.get(0).width(), seen.get(0).rows())).containsExactly(24, 40);
      assertThat(piece.engine.patch().omissions().modules())
          .containsExactly("lone", "table", "tape");
      assertThat(piece.engine.patch().module("keys").inputs().get(0).sources()).hasSize(1);
    }
  }

  @Test
  void aReloadToleratesOnlyWhatWasAlreadyLeftOut() throws Exception {
    Patch patch = lenient(source(YAML));
    PatchSource moved = source("# a new line\n" + YAML.replace("300", "310"));
    assertThat(patch.readerFor(moved).read(moved, null).module("hum").setting("frequency"))
        .isEqualTo(310.0);
    for (String typo :
        List.of(
            YAML.replace("t.csv", "u.csv"),
            YAML.replace("sine", "sien"),
            YAML.replace("/hum/frequency", "/hum/pich"))) {
      assertThatThrownBy(() -> patch.readerFor(source(typo)).read(source(typo), null))
          .isInstanceOf(BadPatch.class);
    }
  }

  @Test
  void aScenesMissingFileCostsOnlyThatValue() throws Exception {
    Patch patch =
        lenient(
            source(
                "modules: {cells: {type: life}}\nscenes: {a: {/cells/start: s.rle, /cells/width: 24}}"));
    assertThat(patch.omissions().others()).isNotEmpty();
    try (Piece piece = new Piece(patch, Engine.Options.offline(1))) {
      piece.send("/server/scene", "a").settle();
      assertThat(piece.engine.patch().module("cells").setting("width")).isEqualTo(24);
      writePattern();
      assertThat(piece.engine.patch().retry().omissions().isEmpty()).isTrue();
    }
  }
}
